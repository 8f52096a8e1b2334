package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A master that gets SIGTERM, beside Redis's servers and sentinels. */
class ShutdownHandoverIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void oneBatonSentinelAmongRedisLeadsWithoutSharingAPassword() {
        Group group = withPasswords()
                .servers(BATON, REDIS, REDIS)
                .sentinels(REDIS, BATON, REDIS)
                .start();

        String log = stopMaster(group);

        assertThat(log).contains("offered to lead", "A new master has taken over");
    }

    @Test
    void redisSentinelsAreDialed() {
        Group group = nodes.group()
                .servers(BATON, REDIS, REDIS)
                .sentinels(REDIS, REDIS, REDIS)
                .start();

        String log = stopMaster(group);

        assertThat(log).contains("was asked to fail over").doesNotContain("FAILOVER requested");
    }

    @Test
    void redisSentinelsThatRefuseTheLoginAreLeftToFailOver() {
        Group group = withPasswords()
                .servers(BATON, REDIS, REDIS)
                .sentinels(REDIS, REDIS, REDIS)
                .start();

        String log = stopMaster(group);

        assertThat(log).contains("Redis's sentinels did not lead it").doesNotContain("FAILOVER requested");
    }

    @Test
    void redisSentinelIsNotAskedWhileItMightPickAReplicaThatLags() {
        Group group = nodes.group()
                .servers(BATON, REDIS, REDIS)
                .sentinels(REDIS)
                .quorum(1)
                .sentinelConfig("sentinel down-after-milliseconds mymaster 60000")
                .start();
        Node master = readyToStop(group);
        // It still answers, but applies nothing that its master sends.
        group.servers().get(1).must("CLIENT", "PAUSE", "60000", "WRITE");

        master.must("SET", "last", "write");

        master.signal("TERM");
        master.awaitLog("might promote a replica that lacks writes");
        group.servers().get(1).must("CLIENT", "UNPAUSE");

        assertThat(master.awaitExit()).isZero();
        assertThat(master.log()).contains("was asked to fail over");
        assertThat(group.awaitFailoverFrom(master).must("GET", "last").text()).isEqualTo("write");
    }

    @Test
    void redisReplicaWhosePriorityCannotBeReadIsNotPromotedWithoutASentinel() {
        String[] lines = {"user replica on >secret +psync +replconf +ping", "masteruser replica", "masterauth secret"};
        Node master = nodes.newServer(BATON, lines)
                .configure("shutdown-on-sigterm failover", "shutdown-timeout 45")
                .start();
        Node replica = nodes.replicaOf(master, REDIS, lines);

        assertThat(master.terminate()).isZero();

        assertThat(master.log()).contains("their priority is unknown");
        assertThat(replica.info("role")).isEqualTo("slave");
    }

    private Group.Builder withPasswords() {
        return nodes.group()
                .serverConfig("requirepass server-secret", "masterauth server-secret")
                .sentinelConfig("requirepass sentinel-secret", "sentinel auth-pass mymaster server-secret");
    }

    /** Returns the master's log, once its successor is known to have its last write. */
    private static String stopMaster(Group group) {
        Node master = readyToStop(group);
        master.must("SET", "last", "write");

        assertThat(master.terminate()).isZero();

        assertThat(group.awaitFailoverFrom(master).must("GET", "last").text()).isEqualTo("write");
        return master.log();
    }

    /** A master knows where its sentinels are only once one has said hello. */
    private static Node readyToStop(Group group) {
        Node master = group.master();
        master.must("CONFIG", "SET", "shutdown-on-sigterm", "failover", "shutdown-timeout", "45");
        Node.eventually().until(() -> Files.exists(master.folder().resolve("baton-" + master.port() + ".state")));
        return master;
    }
}
