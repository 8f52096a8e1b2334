package io.baton.it.sentinel;

import static io.baton.it.harness.Group.NAME;
import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Certificates;
import io.baton.it.harness.ManualPage;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Route;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Runs the manual's set-ups as they are printed, with local addresses, ports and folders, through a handover,
 * a SIGTERM and a crash. The later set-ups add their lines to those for three hosts, as a reader would.
 */
class DocumentedSetUpsIT {
    private static final ManualPage DEPLOYMENT = ManualPage.named("deployment.md");
    private static final ManualPage SECURITY = ManualPage.named("security.md");

    /** A server and its sentinel, and the ports at which the other hosts reach them. */
    private record Host(Node server, Node sentinel, int serverPort, int sentinelPort) {}

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final List<Host> hosts = new ArrayList<>();
    private int writes;

    @Test
    void everyBlockOfThePagesIsRunHere() {
        // The diagram, two files, the commands, and the lines for NAT.
        assertThat(DEPLOYMENT.blocks()).hasSize(5);
        assertThat(SECURITY.blocks()).hasSize(3);
    }

    @Test
    void threeHosts() throws IOException {
        createHosts(Node::port);

        rehearse();
    }

    @Test
    void behindNat() throws IOException {
        createHosts(this::forwardedPort);
        String[] files = DEPLOYMENT.blockWith("announce-ip").split("# sentinel.conf", -1);
        for (Host host : hosts) {
            host.server().configure(localize(files[0], host, host.server()));
            host.sentinel().configure(localize(files[1], host, host.sentinel()));
        }

        rehearse();
    }

    @Test
    void tlsAndAUserForEachLink() throws Exception {
        createHosts(Node::port);
        var certificates = new Certificates(nodes.folder());
        for (Host host : hosts) {
            for (Node node : List.of(host.server(), host.sentinel())) {
                for (String file : List.of("node.crt", "node.key", "ca.crt")) {
                    Files.copy(Path.of(certificates.file(file)), node.folder().resolve(file));
                }
                String users = SECURITY.blockWith(node == host.server() ? "masteruser" : "sentinel-user");
                node.configure(localize(SECURITY.blockWith("tls-port") + users, host, node))
                        .connectWith(certificates.sockets(true))
                        .authenticateWith("admin", "admin-secret");
            }
        }

        rehearse();

        for (Host host : hosts) {
            assertThat(host.server().must("ACL", "LOG").elements())
                    .as("refusals of %s", host.server())
                    .isEmpty();
            assertThat(host.sentinel().must("ACL", "LOG").elements())
                    .as("refusals of %s", host.sentinel())
                    .isEmpty();
        }
    }

    private void createHosts(ToIntFunction<Node> outerPort) throws IOException {
        for (int i = 0; i < 3; i++) {
            Node server = nodes.newServer(BATON);
            Node sentinel = nodes.newSentinel(BATON);
            var host = new Host(server, sentinel, outerPort.applyAsInt(server), outerPort.applyAsInt(sentinel));
            hosts.add(host);
            // None of the harness's own lines stay.
            Files.writeString(server.configFile(), "");
            Files.writeString(sentinel.configFile(), "");
            String replicaOf = i == 0 ? "" : DEPLOYMENT.inlineCode("replicaof ");
            server.configure(localize(DEPLOYMENT.blockWith("masterauth") + replicaOf, host, server));
            sentinel.configure(localize(DEPLOYMENT.blockWith("auth-pass"), host, sentinel));
        }
    }

    private int forwardedPort(Node node) {
        try {
            var route = new Route(nodes.freePort(), node.port());
            nodes.afterTest(route::close);
            return route.port();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private String[] localize(String printed, Host host, Node node) {
        return printed.replaceAll("(?m)^bind .*", "bind " + Node.HOST)
                .replaceAll(
                        "(10.0.0.1 6380|203.0.113.1 7000)",
                        Node.HOST + " " + hosts.get(0).serverPort())
                .replace("203.0.113.1", Node.HOST)
                .replaceAll("(?m)port (6379|6380|26380)$", "port " + node.port())
                .replaceAll("(?m)announce-port 7000$", "announce-port " + host.serverPort())
                .replaceAll("(?m)announce-port 27000$", "announce-port " + host.sentinelPort())
                .replace("/var/lib/baton", node.folder().toString())
                .lines()
                .toArray(String[]::new);
    }

    private void rehearse() {
        hosts.forEach(host -> host.server().launch());
        hosts.forEach(host -> host.server().awaitReady());
        // Sentinels that start after the syncs need not wait ten seconds for their next look at the replicas.
        hosts.subList(1, 3).forEach(host -> host.server().awaitInfo("sync_state", "following"));
        hosts.forEach(host -> host.sentinel().launch());
        hosts.forEach(host -> host.sentinel().awaitReady());

        replaceMaster(master -> hosts.get(0).sentinel().must(printedCommand("FAILOVER")));
        replaceMaster(master -> {
            assertThat(master.terminate()).isZero();
            assertThat(hosts)
                    .as("a sentinel led the handover before the master exited")
                    .anySatisfy(host -> assertThat(host.sentinel().log())
                            .containsPattern("\\+promoted-slave .* @ mymaster \\S+ "
                                    + hostOf(master).serverPort()));
            assertThat(hosts)
                    .allSatisfy(host -> assertThat(host.sentinel().log()).doesNotContain("+odown"));
        });
        replaceMaster(Node::kill);

        Node master = awaitHealthyMaster();
        assertThat(master.must("GET", "app:writes").number()).isEqualTo(writes);
    }

    /** Writes to the master, has it replaced, and starts it again if it has ended. */
    private void replaceMaster(Consumer<Node> fault) {
        Node master = awaitHealthyMaster();
        assertThat(master.must("INCR", "app:writes").number()).isEqualTo(++writes);
        awaitHealthyMaster();

        fault.accept(master);

        eventually().untilAsserted(() -> assertThat(hosts).noneMatch(host -> masterAccordingTo(host) == master));
        if (!master.isAlive()) {
            master.start();
        }
    }

    private Node awaitHealthyMaster() {
        Host first = hosts.get(0);
        eventually().pollInterval(Duration.ofMillis(200)).untilAsserted(() -> {
            assertThat(first.sentinel().must("SENTINEL", "MASTER", NAME).fields())
                    .containsEntry("num-slaves", "2")
                    .containsEntry("num-other-sentinels", "2");
            assertThat(first.sentinel().must(printedCommand("DOCTOR")).text()).contains("No problem found");
        });
        return masterAccordingTo(first);
    }

    private Host hostOf(Node server) {
        return hosts.stream()
                .filter(host -> host.server() == server)
                .findFirst()
                .orElseThrow();
    }

    private Node masterAccordingTo(Host asked) {
        long port = asked.sentinel()
                .must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
                .get(1)
                .number();
        return hosts.stream()
                .filter(host -> host.serverPort() == port)
                .findFirst()
                .orElseThrow()
                .server();
    }

    private static String[] printedCommand(String subcommand) {
        String line = DEPLOYMENT
                .blockWith("redis-cli")
                .lines()
                .filter(each -> each.contains(subcommand))
                .findFirst()
                .orElseThrow();
        return line.substring(line.indexOf("SENTINEL")).split(" ", -1);
    }
}
