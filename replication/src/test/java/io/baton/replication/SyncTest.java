package io.baton.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.replication.model.ModelServer;
import io.baton.replication.model.World;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SyncTest {
    private final World world = new World(1);
    private final ModelServer master = world.master();

    @AfterEach
    void closeWorld() {
        world.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void writesDuringAFullSyncReachTheReplica(boolean diskless) {
        master.settings.disklessSync = diskless;
        master.write("big", "x".repeat(500_000));

        ModelServer replica = world.joining(master);
        world.runUntil(
                "the sync begins", () -> replica.replication().linkState().equals("sync"));
        master.write(3, "during", "sync");
        world.awaitInSync(master, replica);

        assertThat(replica.values()).containsEntry("3/during", "sync");
        assertThat(master.info("slave0")).startsWith("ip=10.0.0.2,port=6379,state=online,offset=");
    }

    @Test
    void replicasThatWaitTogetherShareOneSnapshotAndEndTheDelay() {
        master.settings.disklessSyncDelayMillis = 30_000;
        master.settings.disklessSyncMaxReplicas = 2;
        ModelServer early = world.joining(master);
        early.settings.timeoutMillis = 3000;
        world.runForMillis(10_000);

        ModelServer late = world.joining(master);
        world.runForMillis(500);

        assertThat(List.of(early, late))
                .noneMatch(replica -> replica.replication().isStale());
        assertThat(master.data().snapshotsTaken).isEqualTo(1);
        assertThat(master.replication().counters().fullSyncs()).isEqualTo(2);
    }

    @Test
    void corruptSnapshotLeavesTheOldDataInPlace() {
        ModelServer other = world.master();
        other.write("old", "data");
        master.data().corruptsSnapshots = true;

        other.follow(master);
        world.runUntil("three syncs have failed", () -> master.data().snapshotsTaken > 3);

        assertThat(other.values()).containsOnlyKeys("0/old");
    }

    @Test
    void linkCutAtAnyByteOfATransactionAppliesNoneOfIt() {
        ModelServer replica = world.replicaOf(master);
        master.writeTwins("a");
        world.awaitInSync(master, replica);
        long before = master.replication().offset();
        master.writeTwins("a");
        long length = master.replication().offset() - before;
        master.settings.pingPeriodMillis = Long.MAX_VALUE;
        replica.settings.timeoutMillis = Long.MAX_VALUE / 2;

        for (int cut = 1; cut < length; cut++) {
            world.awaitInSync(master, replica);
            var applied = Map.copyOf(replica.values());
            world.breakLinksOf(master, cut);
            master.writeTwins("a");
            world.runUntil("the link drops", replica.replication()::isStale);
            assertThat(replica.values()).isEqualTo(applied);
        }

        world.awaitInSync(master, replica);
        assertThat(master.replication().counters().fullSyncs()).isEqualTo(1);
    }

    @Test
    void replicaThatMissedMoreThanTheBacklogSyncsInFull() {
        master.settings.backlogBytes = 20_000;
        ModelServer replica = world.replicaOf(master);
        replica.saveDump();
        replica.kill();
        world.runForMillis(100);

        master.write("big", "x".repeat(60_000));
        replica.start(master.address());
        world.awaitInSync(master, replica);

        assertThat(master.replication().counters().refusedPartialSyncs()).isEqualTo(1);
        assertThat(master.replication().bufferBytes()).isLessThan(20_000 + 2 * StreamBuffer.CHUNK_BYTES);
    }

    @Test
    void valueAboveBacklogAndOutputLimitCostsOneFullSync() {
        master.settings.backlogBytes = 20_000;
        master.settings.outputLimit = new ReplicationSettings.OutputLimit(100_000, 0, 0);
        ModelServer replica = world.replicaOf(master);

        master.write("huge", "x".repeat(1_000_000));
        world.awaitInSync(master, replica);
        world.runForMillis(30_000);

        assertThat(master.replication().counters().fullSyncs()).isEqualTo(2);
    }

    @Test
    void replicaAheadOfThePromotedOneGivesUpItsExtraWrites() {
        ModelServer behind = world.replicaOf(master);
        ModelServer ahead = world.replicaOf(master);
        world.cut(master, behind);
        master.write("extra", "1");
        world.awaitInSync(master, ahead);

        behind.replication().promote();
        behind.write("other", "a longer write that takes the offset past the lost one");
        ahead.follow(behind);
        world.awaitInSync(behind, ahead);

        assertThat(ahead.values()).containsOnlyKeys("0/other");
    }

    @Test
    void replicaOfAReplicaStartsInTheDatabaseThatTheStreamHasSelected() {
        ModelServer middle = world.replicaOf(master);
        master.write(7, "key", "a");
        world.awaitInSync(master, middle);

        ModelServer last = world.replicaOf(middle);
        master.write(7, "key", "b");
        world.awaitInSync(master, middle, last);

        assertThat(last.values()).isEqualTo(Map.of("7/key", "ab"));
    }

    @Test
    void bothEndsGiveUpASilentLink() {
        ModelServer replica = world.replicaOf(master);

        world.cut(master, replica);
        world.runForMillis(58_000);
        assertThat(master.replication().replicas()).hasSize(1);
        world.runForMillis(4000);

        assertThat(master.replication().replicas()).isEmpty();
        assertThat(replica.info("master_link_status")).isEqualTo("down");
    }

    @Test
    void backlogIsFreedAfterItsTimeToLiveAndTheHistoryEnds() {
        master.settings.backlogTtlMillis = 5000;
        ModelServer replica = world.replicaOf(master);
        master.write("key", "a");
        String id = master.info("master_replid");

        replica.kill();
        world.runForMillis(8000);

        assertThat(master.replication().bufferBytes()).isZero();
        assertThat(master.info("master_replid")).isNotEqualTo(id);
    }

    @Test
    void replicaGetsInOnceItHasThePassword() {
        master.password = "secret";
        ModelServer replica = world.joining(master);
        replica.settings.credentials = List.of("wrong");
        world.runForMillis(3000);
        assertThat(replica.replication().isStale()).isTrue();

        replica.settings.credentials = List.of("secret");
        world.runForMillis(1500);

        assertThat(replica.replication().isStale()).isFalse();
    }

    @Test
    void pausedReplicaAppliesNothingAndKeepsItsLink() {
        ModelServer replica = world.replicaOf(master);
        replica.data().clientsPaused = true;

        master.write("key", "a");
        world.runForMillis(120_000);
        assertThat(replica.values()).isEmpty();
        replica.data().clientsPaused = false;
        world.awaitInSync(master, replica);

        assertThat(master.replication().counters().partialSyncs()).isZero();
    }
}
