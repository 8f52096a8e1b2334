package io.baton.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server that would not serve fails the checks that load balancers make. */
class FitnessTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void serverIsNotFitWhileAScriptIsBusyOrItIsLoading() {
        SimulatedNode node =
                server("rename-command SET \"\"", "busy-reply-threshold 10").start();
        assertThat(passedChecks(node)).containsExactly("/health", "/primary");

        node.connect().send("EVAL", "while true do end", "0");
        nodes.await(() -> node.call("PING").text().startsWith("BUSY"));
        assertThat(passedChecks(node)).containsExactly("/health");
        assertThat(node.httpGet("/metrics").status()).isEqualTo(503);
        node.must("SCRIPT", "KILL");
        nodes.await(() -> passedChecks(node).contains("/primary"));

        node.must("DEBUG", "POPULATE", "1000");
        node.must("SAVE");
        node.kill();
        node.launch("--key-load-delay", "500000");
        nodes.await(() -> passedChecks(node).contains("/health"));
        assertThat(passedChecks(node)).containsExactly("/health");
        assertThat(node.httpGet("/metrics").body().toString()).contains("baton_loading 1");
    }

    @Test
    void fencedMasterIsNotFitUntilASentinelConfirmsIt() {
        SimulatedGroup group = nodes.group()
                .servers(1)
                .sentinels(1)
                .serverConfig("fence-timeout 600000")
                .withHttp()
                .start();
        SimulatedNode master = group.servers().get(0);
        SimulatedNode sentinel = group.sentinels().get(0);
        nodes.await(() -> master.read(master.stateFile()).contains(SimulatedGroup.NAME));
        assertThat(passedChecks(sentinel)).containsExactly("/health");

        sentinel.kill();
        master.kill();
        master.start();
        assertThat(master.info("role")).isEqualTo("master");
        assertThat(passedChecks(master)).containsExactly("/health");
        assertThat(master.httpGet("/metrics").body().toString()).contains("baton_fenced 1");

        sentinel.start();
        nodes.await(() -> passedChecks(master).contains("/primary"));
    }

    @Test
    void durableMasterIsFitOnlyWithAMajority() {
        SimulatedNode master = server();
        SimulatedNode replica = server("replicaof " + master.host() + " " + master.port());
        String members = "sync-members " + master.address() + " " + replica.address();
        master.configure(members).start();
        assertThat(passedChecks(master)).containsExactly("/health");

        replica.configure(members).start();
        nodes.await(() -> passedChecks(master).contains("/primary"));
        master.must("SET", "key", "value");
        assertThat(master.httpGet("/metrics").body().toString()).contains("baton_durable_committed_offset_bytes");

        replica.kill();
        nodes.await(() -> !passedChecks(master).contains("/primary"));
        nodes.await(() -> master.call("SET", "key", "other").text().startsWith("NOMAJORITY"));
        assertThat(passedChecks(master)).containsExactly("/health");
    }

    private SimulatedNode server(String... lines) {
        return nodes.newServer(lines).serveHttp();
    }

    private static List<String> passedChecks(SimulatedNode node) {
        return Stream.of("/health", "/primary", "/replica")
                .filter(path -> node.httpGet(path).status() == 200)
                .toList();
    }
}
