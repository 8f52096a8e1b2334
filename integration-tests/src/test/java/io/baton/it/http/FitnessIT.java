package io.baton.it.http;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.nio.file.Files;
import java.nio.file.Path;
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
    void serverIsNotFitWhileAScriptIsBusyOrItIsLoading() {
        Node node = server("rename-command SET \"\"", "busy-reply-threshold 10").start();
        assertThat(passedChecks(node)).containsExactly("/health", "/primary");

        node.connect().send("EVAL", "while true do end", "0");
        Node.eventually().until(() -> node.call("PING").text().startsWith("BUSY"));
        assertThat(passedChecks(node)).containsExactly("/health");
        assertThat(Http.to(node).status("/metrics")).isEqualTo(503);
        node.must("SCRIPT", "KILL");
        Node.eventually().until(() -> passedChecks(node).contains("/primary"));

        node.must("DEBUG", "POPULATE", "1000");
        node.must("SAVE");
        node.kill();
        node.launch("--key-load-delay", "500000");
        Node.eventually().until(() -> passedChecks(node).contains("/health"));
        assertThat(passedChecks(node)).containsExactly("/health");
        assertThat(Http.to(node).get("/metrics").body()).contains("baton_loading 1");
    }

    @Test
    void fencedMasterIsNotFitUntilASentinelConfirmsIt() {
        Group group = nodes.group()
                .servers(BATON)
                .sentinels(BATON)
                .quorum(1)
                .serverConfig("fence-timeout 600000")
                .withHttp()
                .start();
        Node master = group.master();
        Node sentinel = group.sentinels().get(0);
        Path stateFile = master.folder().resolve("baton-" + master.port() + ".state");
        Node.eventually()
                .until(() ->
                        Files.exists(stateFile) && Files.readString(stateFile).contains(Group.NAME));
        assertThat(passedChecks(sentinel)).containsExactly("/health");

        sentinel.kill();
        master.kill();
        master.start();
        assertThat(master.info("role")).isEqualTo("master");
        assertThat(passedChecks(master)).containsExactly("/health");
        assertThat(Http.to(master).get("/metrics").body()).contains("baton_fenced 1");

        sentinel.start();
        Node.eventually().until(() -> passedChecks(master).contains("/primary"));
    }

    @Test
    void durableMasterIsFitOnlyWithAMajority() {
        Node master = server();
        Node replica = server("replicaof " + Node.HOST + " " + master.port());
        String members = "sync-members " + Node.HOST + ":" + master.port() + " " + Node.HOST + ":" + replica.port();
        master.configure(members).start();
        assertThat(passedChecks(master)).containsExactly("/health");

        replica.configure(members).start();
        Node.eventually().until(() -> passedChecks(master).contains("/primary"));
        master.must("SET", "key", "value");
        assertThat(Http.to(master).get("/metrics").body()).contains("baton_durable_committed_offset_bytes");

        replica.kill();
        Node.eventually().until(() -> !passedChecks(master).contains("/primary"));
        Node.eventually().until(() -> master.call("SET", "key", "other").text().startsWith("NOMAJORITY"));
        assertThat(passedChecks(master)).containsExactly("/health");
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
