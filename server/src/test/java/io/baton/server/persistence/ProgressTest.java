package io.baton.server.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Long work on snapshots and files shows in the log. */
class ProgressTest {
    private static final String SLOWLY = "100000";

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void longLoadsAndSyncsSayHowFarTheyAre() {
        SimulatedNode master = filled(nodes.server());
        master.must("SAVE");
        master.must("CONFIG", "SET", "rdb-key-save-delay", SLOWLY);
        SimulatedNode replica = nodes.server("replicaof " + master.host() + " " + master.port());
        SimulatedNode logging = filled(nodes.server());
        logging.must("CONFIG", "SET", "appendonly", "yes");
        logging.awaitInfo("aof_rewrite_in_progress", "0");
        logging.shutDown();
        logging.launch("--appendonly", "yes", "--key-load-delay", SLOWLY);

        awaitLine(master, "Writing the snapshot for replicas: \\d+ of 1000 keys \\(\\d+%\\) after \\d+ s");
        awaitLine(replica, "Loading the master's snapshot: [\\d.]+[BK] after \\d+ s");
        master.kill();
        master.launch("--key-load-delay", SLOWLY);
        awaitLine(master, "Loading the dump: [\\d.]+[BK] of [\\d.]+K \\(\\d+%\\) after \\d+ s");
        awaitLine(logging, "Loading the append-only file: [\\d.]+[BK] of [\\d.]+K \\(\\d+%\\) after \\d+ s");
    }

    private static SimulatedNode filled(SimulatedNode server) {
        server.must("DEBUG", "POPULATE", "1000");
        return server;
    }

    private void awaitLine(SimulatedNode node, String pattern) {
        nodes.eventually(() -> assertThat(node.log()).containsPattern(pattern));
    }
}
