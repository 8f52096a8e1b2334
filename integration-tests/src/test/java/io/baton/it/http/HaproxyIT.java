package io.baton.it.http;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** Debian's HAProxy, with the manual's configuration, serves clients that know nothing of Sentinel. */
class HaproxyIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void followsAFailover() throws IOException {
        Path haproxy = Tools.require("haproxy");
        Group group = nodes.group().sentinels(BATON).quorum(1).withHttp().start();
        int writes = nodes.freePort();
        int reads = nodes.freePort();
        Path configuration =
                Files.writeString(nodes.folder().resolve("haproxy.cfg"), fromTheManual(group, writes, reads));
        nodes.spawn(new ProcessBuilder(haproxy.toString(), "-db", "-f", configuration.toString()));

        Node old = group.master();
        awaitRouting(writes, List.of(old));
        awaitRouting(reads, group.replicas());
        try (var client = new Jedis(Node.HOST, writes, 60_000)) {
            client.set("greeting", "hello");
            client.waitReplicas(2, 0);
        }

        old.kill();
        Node heir = group.awaitFailoverFrom(old);
        awaitRouting(writes, List.of(heir));
        try (var client = new Jedis(Node.HOST, writes, 60_000)) {
            assertThat(client.append("greeting", " again")).isEqualTo("hello again".length());
        }

        old.start();
        awaitRouting(reads, group.replicas());
        awaitRouting(writes, List.of(heir));
    }

    /** Only the addresses are changed. */
    private static String fromTheManual(Group group, int writes, int reads) throws IOException {
        String text = Files.readString(Tools.projectHome().resolve("docs/monitoring.md"))
                .split("```haproxy\n", 2)[1]
                .split("```", 2)[0]
                .replace("bind :6380", "bind " + Node.HOST + ":" + writes)
                .replace("bind :6381", "bind " + Node.HOST + ":" + reads);
        for (int i = 0; i < group.servers().size(); i++) {
            Node server = group.servers().get(i);
            text = text.replace(
                    "10.0.0." + (i + 1) + ":6379 check port 8379",
                    Node.HOST + ":" + server.port() + " check port " + server.httpPort());
        }
        assertThat(text).doesNotContain("10.0.0.", "bind :");
        return text;
    }

    /** Waits until new connections reach all of these servers, and no other. */
    private static void awaitRouting(int port, List<Node> servers) {
        List<String> ports = servers.stream().map(Node::portText).toList();
        Node.eventually()
                .ignoreExceptionsInstanceOf(JedisException.class)
                .untilAsserted(() -> assertThat(IntStream.range(0, 6).mapToObj(attempt -> portBehind(port)))
                        .hasSameElementsAs(ports));
    }

    private static String portBehind(int port) {
        try (var client = new Jedis(Node.HOST, port)) {
            return client.configGet("port").get("port");
        }
    }
}
