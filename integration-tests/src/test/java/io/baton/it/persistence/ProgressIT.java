package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ProgressIT {
    private static final String SLOWLY = "100000";

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void longLoadsAndSyncsSayHowFarTheyAre() {
        Node master = filled(nodes.server(BATON));
        master.must("SAVE");
        master.must("CONFIG", "SET", "rdb-key-save-delay", SLOWLY);
        Node replica = nodes.server(BATON, "replicaof " + Node.HOST + " " + master.port());
        Node logging = filled(nodes.server(BATON));
        logging.must("CONFIG", "SET", "appendonly", "yes");
        logging.awaitInfo("aof_rewrite_in_progress", "0");
        logging.terminate();
        logging.launch("--appendonly", "yes", "--key-load-delay", SLOWLY);

        awaitLine(master, "Writing the snapshot for replicas: \\d+ of 1000 keys \\(\\d+%\\) after \\d+ s");
        awaitLine(replica, "Loading the master's snapshot: [\\d.]+[BK] after \\d+ s");
        master.kill();
        master.launch("--key-load-delay", SLOWLY);
        awaitLine(master, "Loading the dump: [\\d.]+[BK] of [\\d.]+K \\(\\d+%\\) after \\d+ s");
        awaitLine(logging, "Loading the append-only file: [\\d.]+[BK] of [\\d.]+K \\(\\d+%\\) after \\d+ s");
    }

    private static Node filled(Node server) {
        server.must("DEBUG", "POPULATE", "1000");
        return server;
    }

    private static void awaitLine(Node node, String pattern) {
        eventually().untilAsserted(() -> assertThat(node.log()).containsPattern(pattern));
    }
}
