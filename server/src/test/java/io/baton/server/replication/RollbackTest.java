package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedLink;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What becomes of the writes that a master took after it had been replaced. */
class RollbackTest extends WatchedServers {
    @Test
    void discardedWritesAreCommandsForTheirOwnDatabases() {
        try (SimulatedConnection client = master.connect()) {
            client.must("SELECT", "3");
            client.must("SET", "shared", "before");
            writeEverywhere();
            client.must("SET", "shared", "last");
            first.awaitSyncWith(master);
            cutOff(master);
            client.must("INCR", "lost");
            client.must("PUBLISH", "news", "not a write");
        }
        master.must("RPUSH", "list", "x");

        replaceMaster();

        Path file = Folders.rollbacks(master).get(0);
        assertThat(master.read(file).replaceAll("[*$]\\d+\r\n", "").split("\r\n"))
                .containsExactly("SELECT", "3", "INCR", "lost", "SELECT", "0", "RPUSH", "list", "x");
        assertThat(master.info())
                .containsEntry("baton_rollbacks", "1")
                .containsEntry("baton_last_rollback", file.getFileName().toString());
        assertThat(master.log()).contains("The rolled back writes are in " + file);
    }

    @Test
    void writesThatTheBacklogHasLostAreKeptAsADump() {
        master.must("CONFIG", "SET", "repl-backlog-size", "16kb");
        cutOff(master);
        master.must("SET", "key", "x".repeat(100_000));

        replaceMaster();

        SimulatedNode reader = nodes.newServer()
                .write(Folders.DUMP, master.read(Folders.rollbacks(master).get(0)));
        assertThat(valueOn(reader.start())).hasSize(100_000);
    }

    @Test
    void dumpThatGivesWayToASaveIsTakenAgain() {
        master.must("CONFIG", "SET", "repl-backlog-size", "16kb", "rdb-key-save-delay", "3000000");
        cutOff(master);
        master.must("SET", "key", "x".repeat(100_000));
        beginToReplaceMaster();
        master.awaitLog("rolls them back");

        master.must("SAVE");

        master.awaitCopyOf(first);
        assertThat(Folders.rollbacks(master)).hasSize(1);
    }

    @Test
    void masterThatTookOnlyPingsAndHellosResumesWithoutAFile() {
        writeEverywhere();
        cutOff(master);
        nameMasterFor(2000);

        replaceMaster();

        assertThat(Folders.rollbacks(master)).isEmpty();
        assertThat(first.infoNumber("sync_full")).isZero();
    }

    @Test
    void fullDiskDoesNotKeepTheServerOutOfItsGroup() {
        master.must("CONFIG", "SET", "repl-diskless-load", "swapdb");
        cutOff(master);
        master.must("SET", "key", "lost");
        master.disk().setFull(true);

        replaceMaster();

        assertThat(master.info()).containsEntry("baton_rollbacks", "1").doesNotContainKey("baton_last_rollback");
        assertThat(master.log()).contains("Cannot write the rollback file");
    }

    @Test
    void oldestFilesMakeRoomAndTheNewestStays() {
        master.write(Path.of("rollback-6379-1.resp"), "x".repeat(600))
                .write(Path.of("rollback-6379-2.rdb"), "x".repeat(600));
        master.write(Path.of("rollback-7000-1.resp"), "x".repeat(2000));
        master.must("CONFIG", "SET", "rollback-max-size", "1000");
        cutOff(master);
        master.must("SET", "key", "lost");

        replaceMaster();

        assertThat(Folders.rollbacks(master))
                .extracting(file -> file.getFileName().toString())
                .containsExactlyInAnyOrder(
                        "rollback-6379-2.rdb", "rollback-7000-1.resp", master.info("baton_last_rollback"));
    }

    @Test
    void sizeZeroKeepsNoFile() {
        master.must("CONFIG", "SET", "rollback-max-size", "0");
        cutOff(master);
        master.must("SET", "key", "lost");

        replaceMaster();

        assertThat(Folders.rollbacks(master)).isEmpty();
    }

    @Test
    void forcedFailoverKeepsWhatTheTargetLacked() {

        first.must("CLIENT", "PAUSE", "60000", "WRITE");
        master.must("SET", "key", "lost");

        master.must("FAILOVER", "TO", first.host(), first.portText(), "FORCE", "TIMEOUT", "100");
        advance(1000);

        master.awaitCopyOf(first);
        assertThat(master.read(Folders.rollbacks(master).get(0))).contains("lost");
    }

    private void replaceMaster() {
        beginToReplaceMaster();
        master.awaitCopyOf(first);
    }

    private void beginToReplaceMaster() {
        PlayedSentinels.promote(first);
        master.links().forEach(SimulatedLink::goSilent);
        nodes.network().heal();
        sentinels.hellosFor(1000, 1, first.address(), 1);
    }
}
