package io.baton.server.script;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** SCRIPT KILL ends any script that has not written. */
class KillTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void noConstructEscapesTheKill() {
        SimulatedNode node = nodes.server("busy-reply-threshold 1");
        SimulatedConnection runner = node.connect();
        for (String script : List.of(
                "local function spin() while true do end end xpcall(spin, spin)",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "table.sort({1, 2}, function() while true do end end)",
                "while true do redis.pcall('ping') end",
                "_G['lo' .. 'adstring']('rep' .. 'eat until false')()")) {
            runner.send("EVAL", script, "0");
            awaitBusy(node);
            node.must("SCRIPT", "KILL");
            assertThat(runner.read().text()).as(script).startsWith("ERR Script killed by user");
        }
    }

    private void awaitBusy(SimulatedNode node) {
        nodes.await(() -> node.call("PING").text().startsWith("BUSY"));
    }
}
