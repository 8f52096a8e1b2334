package io.baton.it.scripting;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SlowScriptsIT {
    private static final String BUSY =
            "BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.";
    private static final String WAIT_A_SECOND = """
            local function now() local time = redis.call('time') return time[1] + time[2] / 1e6 end
            local start = now()
            while now() - start < 1 do end
            """;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void slowScriptsAndFunctionsGiveBusyAndCanBeKilled(Implementation implementation) {
        Node node = nodes.server(implementation, "lua-time-limit 10");
        RespClient runner = node.connect();
        RespClient queuer = node.connect();
        queuer.must("MULTI");
        queuer.must("SET", "a", "1");

        runner.send("EVAL", "while true do pcall(function() while true do end end) end", "0");
        awaitBusy(node);
        runner.send("PING");
        assertThat(node.call("GET", "a").text()).isEqualTo(BUSY);
        assertThat(node.call("SHUTDOWN").text()).isEqualTo(BUSY);
        assertThat(node.call("FUNCTION", "KILL").text()).isEqualTo(BUSY);
        assertThat(queuer.call("EXEC").text()).startsWith("EXECABORT").endsWith(BUSY);
        node.must("SCRIPT", "KILL");
        assertThat(runner.read().text())
                .matches("ERR Script killed by user with SCRIPT KILL... script: \\w{40}, on @user_script:1.");
        assertThat(runner.read().text()).isEqualTo("PONG");

        node.must(
                "FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('spin', function() while true do end end)");
        runner.send("FCALL", "spin", "0", "forever");
        awaitBusy(node);
        assertThat(node.call("SCRIPT", "KILL").text()).contains("only call FUNCTION KILL");
        assertThat(node.must("FUNCTION", "STATS").get(1).map().get("command").texts())
                .containsExactly("FCALL", "spin", "0", "forever");
        node.must("FUNCTION", "KILL");
        assertThat(runner.read().text()).startsWith("ERR Script killed by user");
    }

    @Test
    void aScriptThatWroteEndsOnlyWithTheNodeAndLeavesNoTrace() {
        Node node = nodes.server(BATON, "busy-reply-threshold 10", "appendonly yes");
        node.must("SET", "before", "1");
        node.connect().send("EVAL", "redis.call('set', 'a', 1) redis.call('set', 'b', 1) while true do end", "0");
        awaitBusy(node);
        assertThat(node.call("SCRIPT", "KILL").text()).startsWith("UNKILLABLE");

        node.connect().send("SHUTDOWN", "NOSAVE");

        assertThat(node.awaitExit()).isZero();
        assertThat(node.start().must("KEYS", "*").texts()).containsExactly("before");
    }

    @Test
    void aSlowTransactionStaysAtomicForExpiryWaitersSnapshotsAndReplicas() {
        Node master = nodes.server(BATON, "busy-reply-threshold 10");
        Node replica = nodes.replicaOf(master, REDIS);
        RespClient waiter = master.connect();
        waiter.send("BLPOP", "list", "0");
        master.awaitInfo("blocked_clients", "1");
        RespClient runner = master.connect();
        runner.must("CONFIG", "SET", "rdb-key-save-delay", "1000");
        runner.must("EVAL", "for i = 1, 300 do redis.call('set', i, i) end", "0");
        runner.must("BGSAVE");

        runner.must("MULTI");
        runner.must("SET", "brief", "alive", "PX", "100");
        runner.must("RPUSH", "list", "first");
        runner.must("EVAL", WAIT_A_SECOND + "return {redis.call('get', 'brief'), redis.call('lpop', 'list')}", "0");
        runner.must("RPUSH", "list", "second");
        runner.send("EXEC");
        awaitBusy(master);

        assertThat(runner.read().get(2).texts()).containsExactly("alive", "first");
        assertThat(waiter.read().texts()).containsExactly("list", "second");
        master.awaitInfo("rdb_bgsave_in_progress", "0");
        Node.eventually().until(() -> master.must("DBSIZE").number() == 300);
        replica.awaitSyncWith(master);
        assertThat(replica.must("DEBUG", "DIGEST")).isEqualTo(master.must("DEBUG", "DIGEST"));
    }

    @Test
    void aReplicaHoldsItsMastersStreamBackEvenIfTheScriptsClientLeaves() {
        Node master = nodes.server(REDIS);
        Node replica = nodes.replicaOf(master, BATON, "busy-reply-threshold 10");
        RespClient reader = replica.connect();
        reader.send("EVAL", "while not redis.call('get', 'a') do end", "0");
        awaitBusy(replica);
        reader.close();

        RespClient writer = master.connect();
        writer.must("SET", "a", "1");
        assertThat(writer.must("WAIT", "1", "300").number()).isZero();
        replica.must("SCRIPT", "KILL");

        Node.eventually().until(() -> replica.call("GET", "a").text().equals("1"));
    }

    private static void awaitBusy(Node node) {
        Node.eventually().until(() -> node.call("PING").text().startsWith("BUSY"));
    }
}
