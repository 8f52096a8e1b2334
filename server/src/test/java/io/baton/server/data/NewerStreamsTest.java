package io.baton.server.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What streams gained in Redis 8 and that depends on the clock. */
class NewerStreamsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @ParameterizedTest
    @ValueSource(strings = {"appendonly no", "aof-use-rdb-preamble no"})
    void aMessageIsAddedOnceAcrossAFailoverAndARestart(String line) {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = nodes.replicaOf(master, "appendonly yes", line);
        String id = add(master, "first");
        String automatic = master.must("XADD", "events", "IDMPAUTO", "till", "*", "a", "1", "b", "2")
                .text();
        replica.awaitSyncWith(master);
        replica.must("REPLICAOF", "NO", "ONE");
        assertThat(add(replica, "first")).isEqualTo(id);

        replica.must("BGREWRITEAOF");
        replica.awaitInfo("aof_rewrite_in_progress", "0");
        replica.shutDown("SAVE");
        replica.start("--replicaof", "no", "one");

        assertThat(replica.must("XADD", "events", "IDMPAUTO", "till", "*", "b", "2", "a", "1")
                        .text())
                .isEqualTo(automatic);
        assertThat(replica.must("XLEN", "events").number()).isEqualTo(2);
    }

    @Test
    void aMessageIsForgottenByAgeAndByCount() {
        SimulatedNode node = nodes.server();
        add(node, "start");
        node.must("XCFGSET", "events", "IDMP-DURATION", "10", "IDMP-MAXSIZE", "2");
        List<String> ids =
                Stream.of("a", "b", "c").map(message -> add(node, message)).toList();

        assertThat(add(node, "b")).isEqualTo(ids.get(1));
        assertThat(add(node, "a")).isNotIn(ids);
        assertThat(add(node, "c")).isEqualTo(ids.get(2));
        nodes.advance(Duration.ofSeconds(11));
        assertThat(add(node, "c")).isNotIn(ids);
    }

    @Test
    void aBlockedReaderClaimsAnEntryOnceItIsIdle() {
        SimulatedNode node = nodes.server();
        node.must("XGROUP", "CREATE", "events", "workers", "0", "MKSTREAM");
        node.must("XADD", "events", "1-1", "kind", "login");
        node.must("XREADGROUP", "GROUP", "workers", "slow", "STREAMS", "events", ">");

        Resp entry = node.must(
                        "XREADGROUP",
                        "GROUP",
                        "workers",
                        "quick",
                        "BLOCK",
                        "0",
                        "CLAIM",
                        "1000",
                        "STREAMS",
                        "events",
                        ">")
                .get(0)
                .get(1)
                .get(0);

        assertThat(entry.get(0).text()).isEqualTo("1-1");
        assertThat(entry.get(2).number()).isBetween(1000L, 1200L);
        assertThat(entry.get(3).number()).isOne();
        assertThat(node.must("XPENDING", "events", "workers", "-", "+", "1")
                        .get(0)
                        .get(1)
                        .text())
                .isEqualTo("quick");
    }

    private static String add(SimulatedNode node, String message) {
        return node.must("XADD", "events", "IDMP", "till", message, "*", "kind", "sale")
                .text();
    }
}
