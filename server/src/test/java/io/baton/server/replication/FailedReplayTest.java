package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.resp.Requests;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a replica, or a start from the append-only file, does about a command that it cannot apply. */
class FailedReplayTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedNode master;

    @BeforeEach
    void startMaster() {
        master = nodes.server();
    }

    @Test
    void replicaStopsBeforeACommandThatItLacks() {
        SimulatedNode replica = nodes.replicaOf(master, "rename-command LPUSH \"\"");
        master.must("SET", "before", "1");
        long offset = master.infoNumber("master_repl_offset");

        transaction(List.of("SET", "inside", "1"), List.of("LPUSH", "list", "x"));
        master.must("SET", "after", "1");
        nodes.advance(Duration.ofSeconds(30));

        assertThat(replica.must("KEYS", "*").texts()).containsExactly("before");
        assertThat(replica.info())
                .containsEntry("master_link_status", "down")
                .containsEntry("slave_priority", "0")
                .containsEntry("slave_repl_offset", Long.toString(offset));
        assertThat(replica.info("baton_sync_refused")).contains("LPUSH", "unknown command");
        assertThat(master.info())
                .containsEntry("connected_slaves", "0")
                .containsEntry("sync_full", "1")
                .containsEntry("sync_partial_ok", "0");
    }

    @Test
    void transactionEndsAtItsFirstErrorAndTheReplicaLaterSyncsInFull() {
        SimulatedNode replica = divergentReplica();

        transaction(List.of("INCR", "before"), List.of("LPUSH", "key", "x"), List.of("INCR", "after"));

        replica.awaitInfo("master_link_status", "down");
        assertThat(replica.must("KEYS", "*").texts()).containsExactlyInAnyOrder("key", "before");
        replica.must("REPLICAOF", master.host(), master.portText());
        replica.awaitCopyOf(master);
        assertThat(replica.info("slave_priority")).isEqualTo("100");
    }

    @Test
    void replicaThatIsToldToIgnoreGoesOn() {
        SimulatedNode replica = nodes.replicaOf(master, "rename-command LPUSH \"\"");
        master.must("LPUSH", "list", "x");
        master.must("SET", "after", "1");
        replica.awaitInfo("slave_priority", "0");

        replica.must("CONFIG", "SET", "propagation-error-behavior", "ignore");

        replica.awaitSyncWith(master);
        assertThat(replica.must("KEYS", "*").texts()).containsExactly("after");
    }

    @ParameterizedTest
    @ValueSource(strings = {"stop", "panic"})
    void writableReplicaPassesOverErrorsOfItsOwnMaking(String behavior) {
        SimulatedNode replica =
                nodes.replicaOf(master, "replica-read-only no", "propagation-error-behavior " + behavior);
        replica.must("SET", "key", "mine");

        transaction(List.of("LPUSH", "key", "x"), List.of("SET", "after", "1"));

        replica.awaitSyncWith(master);
        assertThat(replica.must("GET", "after").text()).isEqualTo("1");
    }

    @Test
    void replicaThatEvictsPassesOverWhatItNoLongerHas() {
        SimulatedNode replica = nodes.replicaOf(master, "replica-ignore-maxmemory no", "maxmemory-policy allkeys-lru");
        master.must("SET", "evicted", "x");
        replica.awaitSyncWith(master);
        replica.must("CONFIG", "SET", "maxmemory", "1");
        replica.awaitInfo("evicted_keys", "1");
        replica.must("CONFIG", "SET", "maxmemory", "0");

        master.must("RENAME", "evicted", "other");

        replica.awaitSyncWith(master);
    }

    @Test
    void writableReplicaStillStopsBeforeACommandThatItLacks() {
        SimulatedNode replica = nodes.replicaOf(master, "replica-read-only no", "rename-command LPUSH \"\"");

        master.must("LPUSH", "list", "x");

        replica.awaitInfo("slave_priority", "0");
    }

    @Test
    void startFailsAtAnArgumentThatItDoesNotKnowUnlessToldToIgnore() {
        SimulatedNode server = nodes.server("appendonly yes");
        server.shutDown();
        Path increment = Folders.files(server, ".incr.aof").get(0);
        server.write(
                increment,
                Requests.encode("SET", "a", "1", "LATER")
                        + Requests.encode("SET", "b", "1").toString());

        assertThatThrownBy(server::start).hasMessageContaining("Failure of 'SET' (ERR syntax error)");

        assertThat(server.start("--propagation-error-behavior", "ignore")
                        .must("KEYS", "*")
                        .texts())
                .containsExactly("b");
    }

    /** A read-only replica that has a string where its master has no key, and does not know how that came. */
    private SimulatedNode divergentReplica() {
        SimulatedNode replica = nodes.replicaOf(master, "rename-command DEL \"\"", "propagation-error-behavior ignore");
        master.must("SET", "key", "mine");
        master.must("DEL", "key");
        replica.awaitSyncWith(master);
        replica.must("CONFIG", "SET", "propagation-error-behavior", "stop");
        return replica;
    }

    @SafeVarargs
    private void transaction(List<String>... commands) {
        try (SimulatedConnection client = master.connect()) {
            client.must("MULTI");
            for (List<String> command : commands) {
                client.must(command.toArray(String[]::new));
            }
            client.must("EXEC");
        }
    }
}
