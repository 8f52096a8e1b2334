package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedLink;
import io.baton.protocol.Bytes;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SyncTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private final SimulatedNode master = nodes.server("rdbcompression no");

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void writesDuringAFullSyncReachTheReplica(String diskless) {
        master.must("CONFIG", "SET", "repl-diskless-sync", diskless, "rdb-key-save-delay", "500000");
        master.must("SET", "big", "x".repeat(500_000));

        SimulatedNode replica = joining(master);
        master.awaitInfo("sync_full", "1");
        inDatabase(3, master, "APPEND", "during", "sync");
        assertThat(replica.info("master_link_status")).isEqualTo("down");
        replica.awaitCopyOf(master);

        assertThat(inDatabase(3, replica, "GET", "during")).isEqualTo("sync");
        assertThat(master.info("slave0")).startsWith("ip=10.0.0.2,port=6379,state=online,offset=");
    }

    @Test
    void aReplicaGetsItsOwnDumpThoughAnotherSaveFollowsAtOnce() {
        master.must("CONFIG", "SET", "repl-diskless-sync", "no");
        master.disk().beforeReading(file -> {
            if (file.endsWith("dump.rdb")) {
                master.platform().workers().sleep(Duration.ofSeconds(1).toNanos());
            }
        });
        SimulatedNode replica = joining(master);
        master.awaitLog("Background saving started");

        master.must("APPEND", "key", "once");
        master.awaitInfo("rdb_bgsave_in_progress", "0");
        master.must("BGSAVE");
        replica.awaitSyncWith(master);

        assertThat(replica.must("GET", "key").text()).isEqualTo("once");
    }

    @Test
    void replicasThatWaitTogetherShareOneSnapshotAndEndTheDelay() {
        master.must("CONFIG", "SET", "repl-diskless-sync-delay", "30", "repl-diskless-sync-max-replicas", "2");
        SimulatedNode early = joining(master, "repl-timeout 3");
        nodes.advance(Duration.ofSeconds(10));

        SimulatedNode late = joining(master);
        nodes.advance(Duration.ofMillis(500));

        assertThat(List.of(early, late))
                .allMatch(replica -> replica.info("master_link_status").equals("up"));
        assertThat(master.log()).containsOnlyOnce("Starting BGSAVE for SYNC");
        assertThat(master.infoNumber("sync_full")).isEqualTo(2);
    }

    @Test
    void corruptSnapshotLeavesTheOldDataInPlace() {
        SimulatedNode other = nodes.server();
        other.must("SET", "old", "data");
        master.must("SET", "new", "intact");
        nodes.network().tap((from, data) -> Bytes.of(data.toString().replace("intact", "broken")));

        other.must("REPLICAOF", master.host(), master.portText());
        nodes.await(() -> master.infoNumber("sync_full") > 3);

        nodes.eventually(() -> assertThat(other.must("KEYS", "*").texts()).containsExactly("old"));
    }

    @Test
    void linkCutAtAnyByteOfATransactionAppliesNoneOfIt() {
        master.must("CONFIG", "SET", "repl-ping-replica-period", "100000");
        SimulatedNode replica = nodes.replicaOf(master, "repl-timeout 100000");
        writeTwins();
        long before = master.infoNumber("master_repl_offset");
        writeTwins();
        long length = master.infoNumber("master_repl_offset") - before;

        for (int cut = 1; cut < length; cut++) {
            replica.awaitCopyOf(master);
            String applied = replica.must("DEBUG", "DIGEST").text();
            for (SimulatedLink link : master.links()) {
                link.breakAfter(cut);
            }
            // Without its password the replica cannot come back before it has been looked at.
            replica.must("CONFIG", "SET", "masterauth", "wrong");
            writeTwins();
            replica.awaitInfo("master_link_status", "down");
            assertThat(replica.must("DEBUG", "DIGEST").text()).isEqualTo(applied);
            replica.must("CONFIG", "SET", "masterauth", "");
        }

        replica.awaitCopyOf(master);
        assertThat(master.infoNumber("sync_full")).isEqualTo(1);
    }

    @Test
    void replicaThatMissedMoreThanTheBacklogSyncsInFull() {
        master.must("CONFIG", "SET", "repl-backlog-size", "20000");
        SimulatedNode replica = nodes.replicaOf(master);
        replica.shutDown("SAVE");
        master.awaitInfo("connected_slaves", "0");
        long refusedBefore = master.infoNumber("sync_partial_err");

        master.must("SET", "big", "x".repeat(60_000));
        replica.start().awaitCopyOf(master);

        assertThat(master.infoNumber("sync_partial_err")).isEqualTo(refusedBefore + 1);
        assertThat(master.infoNumber("mem_total_replication_buffers"))
                .as("the backlog and two chunks of 16 KB")
                .isLessThan(20_000 + 2 * 16_384);
    }

    @Test
    void valueAboveBacklogAndOutputLimitCostsOneFullSync() {
        master.must("CONFIG", "SET", "repl-backlog-size", "20000", "client-output-buffer-limit", "replica 100000 0 0");
        SimulatedNode replica = nodes.replicaOf(master);

        master.must("SET", "huge", "x".repeat(1_000_000));
        replica.awaitCopyOf(master);
        nodes.advance(Duration.ofSeconds(30));

        assertThat(master.infoNumber("sync_full")).isEqualTo(2);
    }

    @Test
    void replicaAheadOfThePromotedOneGivesUpItsExtraWrites() {
        SimulatedNode behind = nodes.replicaOf(master);
        SimulatedNode ahead = nodes.replicaOf(master);
        nodes.network().cutBothWays(master.host(), behind.host());
        master.must("SET", "extra", "1");
        ahead.awaitCopyOf(master);

        behind.must("REPLICAOF", "NO", "ONE");
        behind.must("SET", "other", "a longer write that takes the offset past the lost one");
        ahead.must("REPLICAOF", behind.host(), behind.portText());
        ahead.awaitCopyOf(behind);

        assertThat(ahead.must("KEYS", "*").texts()).containsExactly("other");
    }

    @Test
    void replicaOfAReplicaStartsInTheDatabaseThatTheStreamHasSelected() {
        SimulatedNode middle = nodes.replicaOf(master);
        inDatabase(7, master, "APPEND", "key", "a");
        middle.awaitCopyOf(master);

        SimulatedNode last = nodes.replicaOf(middle);
        inDatabase(7, master, "APPEND", "key", "b");
        middle.awaitCopyOf(master);
        last.awaitCopyOf(middle);

        assertThat(inDatabase(7, last, "GET", "key")).isEqualTo("ab");
        assertThat(last.must("DBSIZE").number()).isZero();
    }

    @Test
    void bothEndsGiveUpASilentLink() {
        SimulatedNode replica = nodes.replicaOf(master);

        nodes.network().cutBothWays(master.host(), replica.host());
        nodes.advance(Duration.ofSeconds(58));
        assertThat(master.infoNumber("connected_slaves")).isEqualTo(1);
        nodes.advance(Duration.ofSeconds(4));

        assertThat(master.infoNumber("connected_slaves")).isZero();
        assertThat(replica.info("master_link_status")).isEqualTo("down");
    }

    @Test
    void backlogIsFreedAfterItsTimeToLiveAndTheHistoryEnds() {
        master.must("CONFIG", "SET", "repl-backlog-ttl", "5");
        SimulatedNode replica = nodes.replicaOf(master);
        master.must("SET", "key", "a");
        String id = master.info("master_replid");

        replica.kill();
        nodes.advance(Duration.ofSeconds(8));

        assertThat(master.infoNumber("mem_total_replication_buffers")).isZero();
        assertThat(master.info("master_replid")).isNotEqualTo(id);
    }

    @Test
    void replicaGetsInOnceItHasThePassword() {
        master.must("CONFIG", "SET", "requirepass", "secret");
        SimulatedNode replica = joining(master, "masterauth wrong");
        nodes.advance(Duration.ofSeconds(3));
        assertThat(replica.info("master_link_status")).isEqualTo("down");

        replica.must("CONFIG", "SET", "masterauth", "secret");
        nodes.advance(Duration.ofMillis(1500));

        assertThat(replica.info("master_link_status")).isEqualTo("up");
    }

    @Test
    void pausedReplicaAppliesNothingAndKeepsItsLink() {
        SimulatedNode replica = nodes.replicaOf(master);
        replica.must("CLIENT", "PAUSE", "1000000", "WRITE");

        master.must("SET", "key", "a");
        nodes.advance(Duration.ofMinutes(2));
        assertThat(replica.must("DBSIZE").number()).isZero();
        replica.must("CLIENT", "UNPAUSE");
        replica.awaitCopyOf(master);

        assertThat(master.infoNumber("sync_partial_ok")).isZero();
    }

    /** Starts a replica without waiting for its sync. */
    private SimulatedNode joining(SimulatedNode followed, String... lines) {
        return nodes.newServer(lines)
                .configure("replicaof " + followed.host() + " " + followed.port())
                .start();
    }

    private void writeTwins() {
        try (SimulatedConnection client = master.connect()) {
            for (String line : List.of("MULTI", "APPEND twin a", "SELECT 1", "APPEND twin a", "EXEC")) {
                client.must(line.split(" "));
            }
        }
    }

    private static String inDatabase(int database, SimulatedNode server, String... command) {
        try (SimulatedConnection client = server.connect()) {
            client.must("SELECT", Integer.toString(database));
            return client.must(command).text();
        }
    }
}
