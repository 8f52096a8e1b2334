package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedNode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a watched replica keeps its data against its master, and how the group comes together again. */
class RefusedSyncTest extends WatchedServers {
    @Test
    void masterTakesItsDataBackWhenNoFailoverComes() {
        writeEverywhere();

        crashAndStart(master);
        nameMasterFor(12_000);

        assertThat(fenceOf(master)).isEqualTo("none");
        assertThat(valueOn(master)).isEqualTo("a");
        first.awaitCopyOf(master);
        second.awaitCopyOf(master);
        assertThat(master.infoNumber("sync_full")).isZero();
    }

    @Test
    void masterDoesNotWaitForTheFailoverToAReplicaWithPriorityZero() {
        List.of(first, second).forEach(replica -> replica.must("CONFIG", "SET", "replica-priority", "0"));
        writeEverywhere();

        crashAndStart(master);
        nameMasterFor(1500);

        assertThat(fenceOf(master)).isEqualTo("none");
        assertThat(valueOn(master)).isEqualTo("a");
    }

    @Test
    void masterWithoutItsFolderLearnsFromItsReplicasThatItIsBehind() {
        writeEverywhere();
        master.kill();
        Folders.wipe(master);

        master.start();

        master.awaitInfo("baton_fence", "behind");
        nameMasterFor(12_000);
        assertThat(valueOn(master)).isEqualTo("a");
    }

    @Test
    void secondRestartChangesNothing() {
        writeEverywhere();
        first.must("SAVE");
        killAll();
        master.start().awaitInfo("baton_fence", "none");
        crashAndStart(master);

        first.start();

        nodes.eventually(() -> assertThat(valueOn(master)).isEqualTo("a"));
        assertThat(valueOn(first)).isEqualTo("a");
    }

    @Test
    void replicaThatReturnsLateKeepsItsWritesAndSaysWhy() {
        divergeFirstFromMaster();

        nameMasterFor(120_000);

        assertThat(valueOn(first)).isEqualTo("aa");
        assertThat(first.info("baton_sync_refused")).contains("the master has taken others since");
        assertThat(first.info("baton_holds_more")).isEqualTo("0");
        assertThat(first.log()).containsOnlyOnce("Not syncing with MASTER");
        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void sentinelsOrderDoesNotOverruleTheReplica() {
        divergeFirstFromMaster();

        PlayedSentinels.point(first, master);
        nameMasterFor(3000);

        assertThat(valueOn(first)).isEqualTo("aa");
    }

    @Test
    void operatorOverrulesTheReplicaByNamingItsMasterAgain() {
        divergeFirstFromMaster();

        first.must("REPLICAOF", master.host(), master.portText());

        first.awaitCopyOf(master);
        assertThat(first.info()).doesNotContainKey("baton_sync_refused");
        assertThat(Folders.rollbacks(first)).hasSize(1);
    }

    @Test
    void replicaDoesNotCopyAnotherGroupsMasterAtItsMastersAddress() {
        writeEverywhere();
        SimulatedNode stranger = nodes.server();
        stranger.must("SET", "key", "foreign");
        stranger.must("REPLICAOF", "NO", "ONE");
        new PlayedSentinels(nodes, stranger).calling("other").watch(stranger);
        stranger.shutDown("SAVE");
        master.kill();

        stranger.moveTo(master.host());
        stranger.start();
        advance(30_000);

        assertThat(valueOn(first)).isEqualTo("a");
        assertThat(first.info("baton_sync_refused")).contains("another group");
        assertThat(stranger.call("SET", "key", "still mine").text()).isEqualTo("OK");
    }

    @Test
    void wholeGroupFollowsItsMasterToWhereAnOperatorPointsIt() {
        writeEverywhere();
        SimulatedNode source = nodes.server();
        source.must("SET", "key", "migrated");

        master.must("REPLICAOF", source.host(), source.portText());

        nodes.eventually(() -> assertThat(valueOn(first)).isEqualTo("migrated"));
    }

    @Test
    void replicaWhoseFileNamesANewMasterJoinsIt() {
        writeEverywhere();
        SimulatedNode other = nodes.server();
        other.must("SET", "key", "other");
        first.shutDown("SAVE");

        first.configure("replicaof " + other.host() + " " + other.port()).start();

        first.awaitCopyOf(other);
    }

    @Test
    void backupIsRestoredAsTheManualSays() {
        writeEverywhere();
        master.must("SAVE");
        String backup = master.read(Folders.DUMP);
        writeEverywhere();
        List.of(first, second, master).forEach(server -> server.shutDown("SAVE"));

        master.write(Folders.DUMP, backup).start().must("REPLICAOF", "NO", "ONE");
        first.start();
        second.start();
        nameMasterFor(3000);

        assertThat(List.of(master, first, second))
                .allSatisfy(server -> assertThat(valueOn(server)).isEqualTo("a"));
        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void backupFromElsewhereIsRestoredAfterTheSentinelsWereReplaced() {
        writeEverywhere();
        SimulatedNode elsewhere = nodes.server();
        elsewhere.must("SET", "key", "backup");
        elsewhere.must("SAVE");
        new PlayedSentinels(nodes, master).calling("renamed").hellosFor(90_000, 0, master.address(), 0);
        List.of(first, second, master).forEach(server -> server.shutDown("SAVE"));

        master.write(Folders.DUMP, elsewhere.read(Folders.DUMP)).start().must("REPLICAOF", "NO", "ONE");

        first.start().awaitCopyOf(master);
    }

    @Test
    void pairThatIsSeededFromAWatchedGroupsDumpBehavesAsRedisDoes() {
        writeEverywhere();
        master.must("SAVE");
        SimulatedNode staging =
                nodes.newServer().write(Folders.DUMP, master.read(Folders.DUMP)).start();
        SimulatedNode copy = nodes.replicaOf(staging);
        staging.must("SET", "key", "scribble");
        copy.awaitCopyOf(staging);

        crashAndStart(staging);

        nodes.eventually(() -> assertThat(valueOn(copy)).isEqualTo("a"));
    }

    @Test
    void groupThatBeganFromADumpWithoutHistoryIsGuardedOnceItIsWatched() {
        SimulatedNode seeded = nodes.server();
        seeded.must("SET", "key", "old");
        seeded.shutDown("SAVE");
        SimulatedNode replica = nodes.replicaOf(seeded.start());
        new PlayedSentinels(nodes, seeded, replica).watch(seeded);
        seeded.must("SET", "key", "new");
        replica.awaitSyncWith(seeded);

        crashAndStart(seeded);

        seeded.awaitInfo("baton_fence", "behind");
        assertThat(valueOn(replica)).isEqualTo("new");
    }

    /** The master restarts from an old dump while its replicas are down, and takes a longer write than it lost. */
    private void divergeFirstFromMaster() {
        writeEverywhere();
        master.must("SAVE");
        writeEverywhere();
        first.must("SAVE");
        killAll();
        master.start();
        nameMasterFor(11_000);
        master.must("SET", "key", "b".repeat(10_000));
        first.start();
        nodes.eventually(() -> assertThat(first.info("baton_sync_refused")).isNotEmpty());
    }
}
