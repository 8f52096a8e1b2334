package io.baton.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The code that ships, from its configuration to its files, on the simulated platform. */
class WholeNodesTest {
    /** All that a run leaves to be seen. */
    private record Outcome(List<Map<Path, String>> disks, List<Map<String, String>> info, String log) {}

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aKilledServerFindsItsWritesOnItsDisk() {
        SimulatedNode server = nodes.server("appendonly yes");
        assertThat(server.call("SET", "k", "v").text()).isEqualTo("OK");

        server.kill();
        server.start();

        assertThat(server.call("GET", "k").text()).isEqualTo("v");
    }

    @Test
    void aShutdownWaitsForTheFiles() {
        SimulatedNode server = nodes.server("save 3600 1", "rdb-key-save-delay 100000");
        server.must("MSET", "a", "1", "b", "2");
        server.must("BGSAVE");

        server.restart();

        assertThat(server.must("DBSIZE").number()).isEqualTo(2);
        assertThat(server.disk().contents())
                .containsOnlyKeys(server.configFile(), SimulatedNode.FOLDER.resolve("dump.rdb"));
    }

    @Test
    void connectionsMeetInSimulatedTime() {
        SimulatedNode server = nodes.server();
        SimulatedConnection subscriber = server.connect(3);
        SimulatedConnection writer = server.connect();
        writer.must("CONFIG", "SET", "notify-keyspace-events", "Ex");
        subscriber.must("SUBSCRIBE", "__keyevent@0__:expired");
        writer.must("SET", "k", "v", "EX", "600");

        nodes.advance(Duration.ofSeconds(599));
        assertThat(subscriber.hasUnreadInput()).isFalse();

        Resp message = subscriber.read();
        assertThat(message.type()).isEqualTo(Resp.Type.PUSH);
        assertThat(message.texts()).endsWith("k");
    }

    @Test
    void anEndlessScriptTakesTurnsWithOtherClients() {
        SimulatedNode server = nodes.server("busy-reply-threshold 10");
        SimulatedConnection runner = server.connect();
        runner.send("EVAL", "while true do end", "0");

        nodes.eventually(() -> assertThat(server.call("PING").text()).startsWith("BUSY"));
        server.must("SCRIPT", "KILL");

        assertThat(runner.read().text()).contains("Script killed");
    }

    @Test
    void migrateFinishesWithinATransactionToo() {
        SimulatedNode source = nodes.server();
        SimulatedNode target = nodes.server();
        SimulatedConnection client = source.connect();
        client.must("MSET", "a", "1", "b", "2");

        client.must("MIGRATE", target.host(), target.portText(), "a", "0", "1000");
        client.must("MULTI");
        client.must("MIGRATE", target.host(), target.portText(), "b", "0", "1000");
        client.must("DBSIZE");

        assertThat(client.must("EXEC").texts()).containsExactly("OK", "0");
        assertThat(target.must("MGET", "a", "b").texts()).containsExactly("1", "2");
    }

    @Test
    void migrateGivesUpOnATargetThatIsFrozen() {
        SimulatedNode source = nodes.server();
        SimulatedNode target = nodes.server();
        source.must("SET", "k", "v");
        target.platform().freeze();

        assertThat(source.call("MIGRATE", target.host(), target.portText(), "k", "0", "1000")
                        .text())
                .isEqualTo("IOERR error or timeout reading to target instance");
        assertThat(source.must("GET", "k").text()).isEqualTo("v");
    }

    @Test
    void aGroupFailsOverAndTheSameSeedGivesTheSameBytes() {
        Outcome first = failOver(7);

        assertThat(failOver(7)).isEqualTo(first);
        assertThat(failOver(8).disks()).isNotEqualTo(first.disks());
    }

    private static Outcome failOver(long seed) {
        try (var group = new SimulatedNodes(seed)) {
            String[] persistent = {"appendonly yes", "save 1 1"};
            SimulatedNode master = group.server(persistent);
            for (int i = 0; i < 100; i++) {
                master.must("SADD", "set", "member" + i);
                master.must("SET", "key" + i, "value" + i);
            }
            SimulatedNode replica = group.replicaOf(master, persistent);
            List<SimulatedNode> sentinels = Stream.generate(() -> group.sentinel(
                            "sentinel monitor main " + master.host() + " " + master.port() + " 2",
                            "sentinel down-after-milliseconds main 1000"))
                    .limit(3)
                    .toList();
            group.eventually(() -> sentinels.forEach(
                    sentinel -> assertThat(sentinel.info("master0")).endsWith("slaves=1,sentinels=3")));
            master.must("SPOP", "set", "10");
            replica.awaitSyncWith(master);

            master.kill();
            group.eventually(() -> sentinels.forEach(
                    sentinel -> assertThat(sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "main")
                                    .texts())
                            .startsWith(replica.host())));
            replica.must("SET", "after", "the failover");
            master.start().awaitSyncWith(replica);
            group.advance(Duration.ofSeconds(5));

            assertThat(master.must("DBSIZE").number()).isEqualTo(102);
            assertThat(master.must("SCARD", "set").number()).isEqualTo(90);
            assertThat(master.read(Path.of("dump.rdb"))).startsWith("REDIS");
            assertThat(replica.disk().contents()).anySatisfy((file, content) -> {
                assertThat(file.toString()).endsWith(".incr.aof");
                assertThat(content).contains("the failover");
            });
            List<SimulatedNode> all = Stream.concat(Stream.of(master, replica), sentinels.stream())
                    .toList();
            return new Outcome(
                    all.stream().map(node -> node.disk().contents()).toList(),
                    all.stream().map(SimulatedNode::info).toList(),
                    group.log());
        }
    }
}
