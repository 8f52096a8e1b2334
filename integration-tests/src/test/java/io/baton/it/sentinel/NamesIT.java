package io.baton.it.sentinel;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Names that resolve late, elsewhere, slowly or no longer. The sentinel's JVM reads them from a file of the test's. */
class NamesIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    private Path hosts;
    private Node master;

    @BeforeEach
    void startMaster() throws IOException {
        hosts = Files.writeString(nodes.folder().resolve("hosts"), "");
        master = nodes.server(REDIS, "bind 127.0.0.1 127.0.0.2");
    }

    @Test
    void aNameIsWaitedForFollowedAndOutlived() throws IOException {
        Node replica = nodes.replicaOf(master, REDIS);
        Node sentinel = startSentinel();

        Files.writeString(hosts, "127.0.0.2 master.test\n");
        eventually().until(() -> named(sentinel).equals(List.of("127.0.0.2", master.portText())));
        Files.writeString(hosts, "127.0.0.1 master.test\n");
        eventually().until(() -> named(sentinel).equals(List.of("127.0.0.1", master.portText())));
        eventually()
                .until(() -> sentinel.must("SENTINEL", "REPLICAS", "group")
                        .toString()
                        .contains(replica.info("run_id")));
        Files.writeString(hosts, "");
        master.kill();

        eventually().until(() -> named(sentinel).get(1).equals(replica.portText()));
    }

    @Test
    void aLookupThatHangsHoldsUpNothingElse() throws IOException {
        Files.writeString(hosts, "127.0.0.1 master.test\n");
        Node replica = nodes.replicaOf(master, REDIS);
        Node sentinel = startSentinel();
        eventually()
                .until(() -> sentinel.must("SENTINEL", "REPLICAS", "group")
                        .toString()
                        .contains(replica.info("run_id")));

        // Reading a pipe that nobody writes to never ends.
        Files.delete(hosts);
        assertThat(Run.of(Tools.require("mkfifo"), hosts.toString()).finish().exitCode())
                .isZero();
        sentinel.connect().send("SENTINEL", "MONITOR", "other", "other.test", master.portText(), "1");
        master.kill();

        eventually().until(() -> named(sentinel).get(1).equals(replica.portText()));
    }

    @Test
    void aNameInBindThatHangsHoldsUpOnlyItsClient() throws IOException {
        Node server = nodes.newServer(BATON)
                .withJavaOptions("-Djdk.net.hosts.file=" + hosts)
                .start();
        Files.delete(hosts);
        assertThat(Run.of(Tools.require("mkfifo"), hosts.toString()).finish().exitCode())
                .isZero();

        server.connect().send("CONFIG", "SET", "bind", "127.0.0.1 slow.test");

        server.awaitInfo("blocked_clients", "1");
    }

    @Test
    void aFailedLookupIsNotRemembered() throws IOException {
        Node server = nodes.newServer(BATON)
                .withJavaOptions("-Djdk.net.hosts.file=" + hosts)
                .start();
        assertThat(server.call("CONFIG", "SET", "bind", "late.test").text()).contains("Failed");

        Files.writeString(hosts, "127.0.0.1 late.test\n");

        assertThat(server.call("CONFIG", "SET", "bind", "late.test").text()).isEqualTo("OK");
    }

    private Node startSentinel() {
        return nodes.newSentinel(
                        BATON,
                        "sentinel resolve-hostnames yes",
                        "sentinel monitor group master.test " + master.port() + " 1",
                        "sentinel down-after-milliseconds group 2000")
                .withJavaOptions("-Djdk.net.hosts.file=" + hosts)
                .start();
    }

    private static List<String> named(Node sentinel) {
        return sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "group").texts();
    }
}
