package io.baton.it.sentinel;

import static io.baton.it.harness.Group.NAME;
import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The steps of docs/migration.md. */
class MigrationIT {
    private static final Duration BETWEEN_WRITES = Duration.ofMillis(1);

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private volatile boolean writing = true;
    private volatile String lastFailure = "none";

    @Test
    void redisGroupMovesToBatonAndBackUnderWritesWithNoneLost() {
        Group group = nodes.group()
                .servers(REDIS, REDIS, REDIS)
                .sentinels(REDIS, REDIS, REDIS)
                .serverConfig("save 3600 1")
                // A busy test machine must not add a failover of its own.
                .sentinelConfig("sentinel down-after-milliseconds " + NAME + " 10000")
                .start();
        var writer = CompletableFuture.runAsync(() -> write(group), task -> new Thread(task).start());
        nodes.afterTest(() -> writing = false);

        replaceSentinels(group, BATON);
        replaceServers(group, BATON);
        assertThat(group.servers())
                .allMatch(server -> !server.info("baton_version").isEmpty());

        replaceServers(group, REDIS);
        replaceSentinels(group, REDIS);
        writing = false;
        writer.join();

        Node master = group.master();
        group.replicas().forEach(replica -> replica.awaitSyncWith(master));
        for (Node server : group.servers()) {
            assertThat(server.info("baton_version")).isEmpty();
            assertThat(Set.copyOf(server.must("SMEMBERS", "written").texts()).containsAll(acknowledged))
                    .as("%s has all %d acknowledged writes", server, acknowledged.size())
                    .isTrue();
        }
    }

    private void replaceSentinels(Group group, Implementation successor) {
        for (Node sentinel : group.sentinels()) {
            sentinel.restartAs(successor);
            eventually()
                    .until(() -> !sentinel.call("SENTINEL", "CKQUORUM", NAME).isError());
            awaitMoreWrites();
        }
    }

    private void replaceServers(Group group, Implementation successor) {
        Node old = group.master();
        group.replicas().forEach(replica -> replace(replica, successor, old));

        Node sentinel = group.sentinels().get(0);
        eventually()
                .until(() -> !sentinel.call("SENTINEL", "FAILOVER", NAME, "COORDINATED")
                        .isError());
        Node master = group.awaitFailoverFrom(old);
        group.replicas().forEach(replica -> replica.awaitSyncWith(master));
        awaitMoreWrites();

        replace(old, successor, master);
    }

    private void replace(Node replica, Implementation successor, Node master) {
        replica.restartAs(successor).awaitSyncWith(master);
        awaitMoreWrites();
    }

    private void awaitMoreWrites() {
        int before = acknowledged.size();
        eventually()
                .untilAsserted(() -> assertThat(acknowledged.size())
                        .as("writes, the last failure being %s", lastFailure)
                        .isGreaterThan(before + 10));
    }

    /** After any failure it asks the next sentinel where the master is, as a client should. */
    private void write(Group group) {
        long number = 0;
        for (int turn = 0; writing; turn++) {
            Node sentinel = group.sentinels().get(turn % group.sentinels().size());
            try (var master = new RespClient(group.masterAccordingTo(sentinel).port())) {
                while (writing) {
                    String value = "write " + number++;
                    master.must("SADD", "written", value);
                    acknowledged.add(value);
                    LockSupport.parkNanos(BETWEEN_WRITES.toNanos());
                }
            } catch (RuntimeException | AssertionError failure) {
                lastFailure = failure.toString();
                LockSupport.parkNanos(BETWEEN_WRITES.toNanos());
            }
        }
    }
}
