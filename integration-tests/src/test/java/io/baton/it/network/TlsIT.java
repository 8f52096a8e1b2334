package io.baton.it.network;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Certificates;
import io.baton.it.harness.Group;
import io.baton.it.harness.Implementation;
import io.baton.it.harness.ManualPage;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.SocketFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TlsIT {
    private static final ManualPage SECURITY = ManualPage.named("security.md");
    private static final String[] SERVER_LINES =
            SECURITY.blockWith("masteruser").lines().toArray(String[]::new);

    /** As the manual says, Redis must not be given the rights for durable mode. */
    private static final String[] REDIS_LINES = Arrays.stream(SERVER_LINES)
            .map(line -> line.replaceAll(" \\+durable\\S+", ""))
            .toArray(String[]::new);

    private static final String[] SENTINEL_LINES = Stream.concat(
                    SECURITY.blockWith("sentinel-user").lines(),
                    Stream.of(
                            "sentinel down-after-milliseconds mymaster 2000",
                            "sentinel failover-timeout mymaster 10000"))
            .toArray(String[]::new);

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void mixedGroupWithLeastPrivilegeOnEveryLinkFailsOver() throws Exception {
        var certificates = new Certificates(nodes.folder());
        Node master = secure(nodes.newServer(BATON, SERVER_LINES), certificates).start();
        String address = Node.HOST + " " + master.port();
        Node replica = secure(nodes.newServer(BATON, SERVER_LINES), certificates)
                .configure("replicaof " + address)
                .launch();
        Node bystander = secure(nodes.newServer(REDIS, REDIS_LINES), certificates)
                .configure("replicaof " + address, "replica-priority 0")
                .start();
        master.must("SET", "app:1", "kept");
        replica.awaitReady().awaitSyncWith(master);
        bystander.awaitSyncWith(master);
        List<Node> sentinels = new ArrayList<>();
        for (Implementation kind : List.of(BATON, BATON, REDIS)) {
            Node sentinel = nodes.newSentinel(kind, "sentinel monitor mymaster " + address + " 2");
            sentinels.add(
                    secure(sentinel.configure(SENTINEL_LINES), certificates).launch());
        }
        sentinels.forEach(Node::awaitReady);
        var group = new Group(List.of(master, replica, bystander), sentinels);
        group.awaitDiscovery();

        master.kill();

        assertThat(group.awaitFailoverFrom(master)).isSameAs(replica);
        bystander.awaitSyncWith(replica);
        assertThat(replica.must("ACL", "LOG").elements()).isEmpty();
        replica.authenticateWith("app", "app-secret");
        assertThat(replica.must("GET", "app:1").text()).isEqualTo("kept");
        assertThat(replica.call("GET", "other").text()).startsWith("NOPERM");
    }

    @Test
    void durableGroupWithLeastPrivilegeOnEveryLinkFailsOver() throws Exception {
        var certificates = new Certificates(nodes.folder());

        List<Node> servers = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            servers.add(secure(nodes.newServer(BATON, SERVER_LINES), certificates));
        }
        Node master = servers.get(0);
        String address = Node.HOST + " " + master.port();
        String members =
                servers.stream().map(node -> Node.HOST + ":" + node.port()).collect(Collectors.joining(" "));
        servers.subList(1, 3).forEach(replica -> replica.configure("replicaof " + address));
        servers.forEach(server -> server.configure("sync-members " + members).launch());
        servers.forEach(Node::awaitReady);
        servers.subList(1, 3).forEach(replica -> replica.awaitSyncWith(master));
        Node.eventually().until(() -> !master.call("SET", "app:1", "kept").isError());
        Node sentinel = nodes.newSentinel(BATON, "sentinel monitor mymaster " + address + " 1");
        secure(sentinel.configure(SENTINEL_LINES), certificates).start();
        var group = new Group(servers, List.of(sentinel));
        group.awaitDiscovery();

        master.kill();

        Node promoted = group.awaitFailoverFrom(master);
        Node.eventually().until(() -> !promoted.call("SET", "app:2", "new").isError());
        assertThat(promoted.must("GET", "app:1").text()).isEqualTo("kept");
        assertThat(promoted.must("ACL", "LOG").elements()).isEmpty();
    }

    @Test
    void certificatesAndPolicyChangeWhileClientsStay() throws Exception {
        var old = new Certificates(nodes.folder());
        var renewed = new Certificates(nodes.folder());
        SocketFactory oldSockets = old.sockets(true);
        Node node = nodes.newServer(BATON, old.configuration())
                .serveTlsOnly(oldSockets)
                .start();
        RespClient admin = node.connect();
        String large = "x".repeat(8 << 20);
        assertThat(admin.must("ECHO", large).text().length()).isEqualTo(large.length());

        assertThat(answers(node, old.sockets(false))).isFalse();
        assertThat(answers(node, SocketFactory.getDefault())).isFalse();
        admin.must("CONFIG", "SET", "tls-auth-clients", "optional");
        assertThat(answers(node, old.sockets(false))).isTrue();

        assertThat(admin.call("CONFIG", "SET", "tls-key-file", renewed.file("node.key"))
                        .text())
                .contains("Unable to update TLS");
        assertThat(admin.call("CONFIG", "SET", "tls-ciphers", "NO-SUCH").text()).contains("Unable to update TLS");
        admin.must("CONFIG", "SET", "tls-protocols", "TLSv1.2", "tls-ciphers", "ECDHE+AESGCM:!AES128");
        assertThat(answers(node, oldSockets)).isTrue();

        Files.copy(Path.of(renewed.file("node.crt")), Path.of(old.file("node.crt")), REPLACE_EXISTING);
        admin.must(
                "CONFIG",
                "SET",
                "tls-key-file",
                renewed.file("encrypted.key"),
                "tls-key-file-pass",
                Certificates.PASSWORD);
        assertThat(answers(node, renewed.sockets(false))).isTrue();
        assertThat(answers(node, oldSockets)).isFalse();
    }

    @Test
    void migratesKeysToRedis() throws Exception {
        var certificates = new Certificates(nodes.folder());
        Node target = nodes.newServer(REDIS, certificates.configuration())
                .serveTlsOnly(certificates.sockets(true))
                .start();
        Node source = nodes.newServer(BATON, certificates.configuration())
                .configure("tls-cluster yes")
                .start();
        source.must("SET", "key", "value");

        source.must("MIGRATE", Node.HOST, target.portText(), "key", "0", "30000");

        assertThat(target.must("GET", "key").text()).isEqualTo("value");
    }

    private static Node secure(Node node, Certificates certificates) throws Exception {
        return node.configure(certificates.configuration())
                .configure("tls-replication yes")
                .serveTlsOnly(certificates.sockets(true))
                .authenticateWith("admin", "admin-secret");
    }

    private static boolean answers(Node node, SocketFactory sockets) throws IOException {
        try (var client = new RespClient(sockets.createSocket(), Node.HOST, node.port())) {
            client.send("PING");
            return client.readRaw(5).equals("+PONG");
        } catch (UncheckedIOException refused) {
            return false;
        }
    }
}
