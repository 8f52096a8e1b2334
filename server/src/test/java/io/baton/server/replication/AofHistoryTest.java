package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The history inside the append-only file, by which a server that restarts resumes with a partial sync. */
class AofHistoryTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedNode master;
    private SimulatedNode replica;

    @BeforeEach
    void startPair() {
        master = nodes.server("appendonly yes", "repl-ping-replica-period 1");
        replica = nodes.replicaOf(master, "appendonly yes");
        replica.awaitInfo("aof_rewrite_in_progress", "0");
        write();
        master.must("CONFIG", "RESETSTAT");
    }

    @Test
    void replicaResumesInTheDatabaseThatTheStreamHadSelected() {
        replica.kill();
        incrementInDatabaseFive();

        replica.start().awaitCopyOf(master);

        assertThat(master.info()).containsEntry("sync_full", "0").containsEntry("sync_partial_ok", "1");
    }

    @Test
    void masterServesAPartialSyncAlthoughPingsHaveMovedTheOffset() {
        nodes.advance(Duration.ofSeconds(5));

        for (int restarts = 0; restarts < 15; restarts++) {
            master.kill();
            master.start();
        }
        write();

        assertThat(master.infoNumber("sync_full")).isZero();
    }

    @Test
    void historyOutlastsARewrite() {
        replica.must("BGREWRITEAOF");
        replica.awaitInfo("aof_rewrite_in_progress", "0");
        replica.kill();

        replica.start();
        write();

        assertThat(master.infoNumber("sync_full")).isZero();
    }

    @Test
    void replicaWhoseLastNoteIsTornOffAppliesNothingTwice() {
        replica.kill();
        edit(replica, file -> file.substring(0, file.lastIndexOf('#') + 3));

        replica.start().awaitCopyOf(master);

        assertThat(master.infoNumber("sync_full")).isOne();
    }

    @Test
    void writeThatOnlyATornFileHoldsOutlivesTheMastersRestart() {
        SimulatedGroup group =
                nodes.group().servers(2).serverConfig("appendonly yes").start();
        SimulatedNode first = group.servers().get(0);
        SimulatedNode second = group.servers().get(1);
        first.must("SET", "key", "earlier");
        nodes.advance(Duration.ofSeconds(3));
        first.must("SET", "key", "torn");
        second.awaitSyncWith(first);
        List.of(first, second).forEach(SimulatedNode::kill);
        edit(first, file -> file.substring(0, file.lastIndexOf("*3\r\n")));
        edit(second, file -> file.substring(0, file.indexOf("torn\r\n") + "torn\r\n".length()));

        List.of(second, first).forEach(SimulatedNode::start);

        nodes.eventually(() -> assertThat(first.must("GET", "key").text()).isEqualTo("torn"));
    }

    @Test
    void masterFromWhoseFileACommandWasCutSendsASnapshot() {
        master.must("FLUSHALL");
        master.restart();
        replica.awaitSyncWith(master);
        master.kill();
        edit(master, file -> file.replace("*1\r\n$8\r\nFLUSHALL\r\n", ""));

        master.start();

        nodes.eventually(() -> assertThat(replica.must("GET", "key").text()).isEqualTo("1"));
    }

    @Test
    void masterWhoseBaseWasReplacedSendsASnapshot() {
        master.must("SAVE");
        write();
        master.must("BGREWRITEAOF");
        master.awaitInfo("aof_rewrite_in_progress", "0");
        master.shutDown();

        master.write(Folders.files(master, ".base.rdb").get(0), master.read(Folders.DUMP))
                .start();

        nodes.eventually(() -> assertThat(replica.must("GET", "key").text()).isEqualTo("1"));
    }

    @Test
    void replicaWithWritesOfItsOwnIsACopyAgainAfterARestart() {
        replica.must("CONFIG", "SET", "replica-read-only", "no");
        replica.must("FLUSHALL");

        replica.restart().awaitCopyOf(master);
    }

    @Test
    void watchedMasterThatLostTheEndOfItsFileIsBehind() {
        new PlayedSentinels(nodes, master, replica).watch(master);
        write();
        write();
        master.kill();
        edit(master, file -> file.substring(0, file.lastIndexOf("INCR")));

        master.start();

        master.awaitInfo("baton_fence", "behind");
        nodes.eventually(() -> assertThat(master.must("GET", "key").text()).isEqualTo("3"));
    }

    @Test
    void serverWithoutReplicasOrSentinelsWritesNoNotes() {
        SimulatedNode alone = nodes.server("appendonly yes");

        alone.must("SET", "key", "a");

        assertThat(alone.read(increment(alone))).contains("SET").doesNotContain("#");
    }

    private void write() {
        master.must("INCR", "key");
        incrementInDatabaseFive();
        replica.awaitCopyOf(master);
    }

    private void incrementInDatabaseFive() {
        try (SimulatedConnection client = master.connect()) {
            client.must("SELECT", "5");
            client.must("INCR", "other");
        }
    }

    private static void edit(SimulatedNode server, UnaryOperator<String> change) {
        Path file = increment(server);
        server.write(file, change.apply(server.read(file)));
    }

    private static Path increment(SimulatedNode server) {
        List<Path> increments = Folders.files(server, ".incr.aof");
        return increments.get(increments.size() - 1);
    }
}
