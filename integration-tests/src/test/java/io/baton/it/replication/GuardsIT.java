package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Baton's servers under Redis's sentinels, which do nothing to help the guards. */
class GuardsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    private Group group;
    private Node master;

    @BeforeEach
    void startGroup() {
        group = nodes.group()
                .servers(BATON, BATON)
                .sentinels(REDIS)
                .quorum(1)
                .sentinelConfig("sentinel down-after-milliseconds " + Group.NAME + " 3000")
                .start();
        master = group.master();
        Path stateFile = master.folder().resolve("baton-" + master.port() + ".state");
        Node.eventually()
                .until(() ->
                        Files.exists(stateFile) && Files.readString(stateFile).contains("replica \""));
        master.must("SET", "key", "precious");
        group.replicas().forEach(replica -> replica.awaitSyncWith(master));
    }

    @Test
    void masterThatRestartsEmptyErasesNothing() {
        String nodeId = master.info("baton_node_id");
        master.kill();
        master.launch();

        Node heir = group.awaitFailoverFrom(master);
        master.awaitSyncWith(heir);

        assertThat(master.must("GET", "key").text()).isEqualTo("precious");
        assertThat(master.info("baton_node_id")).isEqualTo(nodeId);
    }

    @Test
    void oldMasterAcknowledgesNoWrite() {
        master.must("SAVE");
        master.kill();
        Node heir = group.awaitFailoverFrom(master);

        master.start();

        assertNoWriteIsAcknowledged(master::connect);
        master.awaitSyncWith(heir);
    }

    @Test
    void masterThatFrozeThroughAFailoverDropsItsClientsUnanswered() {
        RespClient stale = master.connect();
        stale.must("PING");
        master.freeze();
        Node heir = group.awaitFailoverFrom(master);
        stale.send("SET", "stale", "write");

        master.thaw();

        assertThat(stale.isClosedByServer()).isTrue();
        master.awaitSyncWith(heir);
    }

    @Test
    void shutdownWithFailoverLeavesANewMasterWithEveryWrite() {
        master.must("CONFIG", "SET", "shutdown-on-sigterm", "failover");
        master.must("SET", "last", "write");

        assertThat(master.terminate()).isZero();

        Node heir = group.awaitFailoverFrom(master);
        assertThat(master.log()).contains("A new master has taken over");
        assertThat(heir.must("GET", "last").text()).isEqualTo("write");
    }

    private static void assertNoWriteIsAcknowledged(Supplier<RespClient> connection) {
        String outcome;
        try (RespClient client = connection.get()) {
            outcome = client.call("SET", "stale", "write").text();
        } catch (UncheckedIOException disconnected) {
            outcome = "disconnected";
        }
        assertThat(outcome).matches("disconnected|READONLY.*|FENCED.*");
    }
}
