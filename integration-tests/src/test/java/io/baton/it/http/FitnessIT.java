package io.baton.it.http;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.net.ConnectException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FitnessIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void eachServerIsFitForItsOwnRoleWhileItWouldServeThat() {
        Node master = server("io-threads 2").start();
        Node replica = server("replicaof " + Node.HOST + " " + master.port(), "replica-read-only no")
                .start();
        replica.awaitSyncWith(master);
        assertThat(passedChecks(master)).containsExactly("/health", "/primary");
        assertThat(passedChecks(replica)).containsExactly("/health", "/replica");

        master.must("CLIENT", "PAUSE", "60000", "WRITE");
        assertThat(passedChecks(master)).containsExactly("/health");
        master.must("CLIENT", "UNPAUSE");
        master.must("CONFIG", "SET", "min-replicas-to-write", "2");
        assertThat(passedChecks(master)).containsExactly("/health");
        master.must("CONFIG", "SET", "min-replicas-to-write", "1");
        assertThat(passedChecks(master)).containsExactly("/health", "/primary");
        assertThat(master.info()).doesNotContainKeys("cmdstat_set", "errorstat_NOREPLICAS");

        master.kill();
        replica.awaitInfo("master_link_status", "down");
        assertThat(passedChecks(replica)).containsExactly("/health");
        replica.must("REPLICAOF", "NO", "ONE");
        assertThat(passedChecks(replica)).containsExactly("/health", "/primary");
    }

    @Test
    void thePortIsOpenedAndMovedWhileTheNodeRuns() {
        Node node = nodes.server(BATON);
        int first = nodes.freePort();
        int second = nodes.freePort();

        node.must("CONFIG", "SET", "http-port", "" + first);
        assertThat(new Http(first).status("/primary")).isEqualTo(200);
        assertThat(node.call("CONFIG", "SET", "http-port", node.info("tcp_port"))
                        .text())
                .contains("Unable to listen");
        assertThat(new Http(first).status("/metrics")).isEqualTo(200);

        node.must("CONFIG", "SET", "http-port", "" + second);
        assertThat(new Http(second).status("/primary")).isEqualTo(200);
        assertThatExceptionOfType(ConnectException.class).isThrownBy(new Http(first)::connect);
    }

    private Node server(String... lines) {
        return nodes.newServer(BATON, lines).serveHttp(nodes.freePort());
    }

    private static List<String> passedChecks(Node node) {
        return Stream.of("/health", "/primary", "/replica")
                .filter(path -> Http.to(node).status(path) == 200)
                .toList();
    }
}
