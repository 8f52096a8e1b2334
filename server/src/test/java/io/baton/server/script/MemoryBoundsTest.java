package io.baton.server.script;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts that would exhaust the memory get an error, and the node lives. */
class MemoryBoundsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedNode node;

    @BeforeEach
    void start() {
        node = nodes.server("lua-memory-limit 16mb", "busy-reply-threshold 0");
    }

    @AfterEach
    void scriptsStillRun() {
        assertThat(node.must("EVAL", "return #string.rep('x', 1000000)", "0").number())
                .isEqualTo(1_000_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "local s = 'x' while true do s = s .. s end",
                "local t = {} for i = 1, 1e12 do t[i] = i end",
                "local t = {} while true do pcall(function() t = {t} end) end",
                "return string.rep('12345678', 2^30)",
                "collectgarbage('stop') local s = 'x' while true do s = s .. s end",
                "collectgarbage('stop\\0') local s = 'x' for i = 1, 27 do s = s .. s end return 'unbounded'",
                "local t = {} while true do t[#t + 1] = redis.call('echo', #t .. string.rep('x', 100000)) end",
                "while true do coroutine.resume(coroutine.create(function() local s = 'x' while true do s = s .. s end end)) end",
                "load(function() return string.rep(' ', 1000) end) while true do end"
            })
    void memoryIsBounded(String script) {
        assertThat(node.call("EVAL", script, "0").text()).contains("lua-memory-limit");
    }

    @Test
    void coroutinesThatCallCommandsLeaveNothingBehind() {
        String script = "for i = 1, 50000 do coroutine.wrap(function() redis.call('ping') end)() end return 1";
        assertThat(node.must("EVAL", script, "0").number()).isEqualTo(1);
    }

    @Test
    void theLeastRecentlyUsedScriptsMakeRoom() {
        SimulatedConnection client = node.connect();
        String first = client.must("SCRIPT", "LOAD", "return 'first'").text();
        String last = first;
        for (int i = 0; i < 40; i++) {
            last = client.must("SCRIPT", "LOAD", "return " + i + " ".repeat(100_000))
                    .text();
        }
        assertThat(client.must("SCRIPT", "EXISTS", first, last).texts()).containsExactly("0", "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"pcall(f)", "xpcall(f, tostring)", "coroutine.resume(coroutine.create(f))"})
    void theLimitOutlastsAStackOverflow(String recursion) {
        String overflow = "local function f() pcall(collectgarbage) return " + recursion + " end f() ";
        String greedy = "local s = 'x' for i = 1, 27 do s = s .. s end return #s";

        assertThat(node.call("EVAL", overflow + greedy, "0").text()).contains("lua-memory-limit");
        assertThat(node.call("EVAL", greedy, "0").text()).contains("lua-memory-limit");
    }
}
