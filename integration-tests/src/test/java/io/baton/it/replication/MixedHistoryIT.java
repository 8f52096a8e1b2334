package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Baton's history beside Redis, which keeps none. */
class MixedHistoryIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void redisMasterThatRestartsEmptyIsReplacedByItsBatonReplica() {
        Group group = nodes.group()
                .servers(REDIS, BATON)
                .sentinels(BATON)
                .quorum(1)
                .serverConfig("repl-diskless-load swapdb")
                .sentinelConfig(
                        "sentinel refused-down-after-milliseconds " + Group.NAME + " 0",
                        "sentinel down-after-milliseconds " + Group.NAME + " 30000")
                .start();
        Node master = group.master();
        Node replica = group.replicas().get(0);
        master.must("SET", "key", "precious");
        replica.awaitSyncWith(master);
        awaitWatched(replica);

        master.kill();
        master.start();

        assertThat(group.awaitFailoverFrom(master)).isSameAs(replica);
        master.awaitSyncWith(replica);
        assertThat(master.must("GET", "key").text()).isEqualTo("precious");
    }

    @Test
    void batonReplicaFollowsARedisMasterThatRestartsFromItsAppendOnlyFile() {
        Group group = nodes.group()
                .servers(REDIS, BATON)
                .sentinels(REDIS)
                .quorum(1)
                .serverConfig("appendonly yes", "appendfsync always")
                .sentinelConfig("sentinel down-after-milliseconds " + Group.NAME + " 30000")
                .start();
        Node master = group.master();
        Node replica = group.replicas().get(0);
        master.must("SET", "key", "old");
        awaitWatched(replica);

        master.kill();
        master.start().must("SET", "key", "new");

        Node.eventually()
                .untilAsserted(
                        () -> assertThat(replica.call("GET", "key").text()).isEqualTo("new"));
        assertThat(replica.log()).doesNotContain("Not syncing");
    }

    @Test
    void redisPassesOverTheHistoryInTheStreamAndInTheFiles() {
        Group group = nodes.group()
                .servers(BATON, REDIS)
                .sentinels(REDIS)
                .quorum(1)
                .serverConfig("appendonly yes", "propagation-error-behavior panic")
                .start();
        Node master = group.master();
        Node replica = group.replicas().get(0);
        Node.eventually()
                .untilAsserted(() -> assertThat(master.info("baton_history")).contains("confirmed"));
        master.must("SET", "key", "value");
        replica.awaitSyncWith(master);
        assertThat(replica.info("unexpected_error_replies")).isEqualTo("0");
        group.sentinels().forEach(Node::kill);

        assertThat(master.restartAs(REDIS).must("GET", "key").text()).isEqualTo("value");
        Path manifest = master.folder().resolve("appendonlydir/appendonly.aof.manifest");
        assertThat(Run.of(Tools.require("redis-check-aof"), manifest.toString())
                        .finish()
                        .exitCode())
                .isZero();
    }

    private static void awaitWatched(Node server) {
        Node.eventually().until(() -> Files.exists(server.folder().resolve("baton-" + server.port() + ".state")));
    }
}
