package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RolesIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void repliesAndErrorsAreThoseOfRedis() {
        Node redis = nodes.server(REDIS);
        Node baton = nodes.server(BATON);
        String nowhere = Integer.toString(nodes.freePort());
        List<String> script = List.of(
                "ROLE",
                "WAIT 0 0",
                "WAIT 1 10",
                "WAIT x 0",
                "WAIT 0 x",
                "WAIT 0 -1",
                "FAILOVER",
                "FAILOVER ABORT",
                "FAILOVER TIMEOUT 0",
                "FAILOVER TO a",
                "FAILOVER TO a b",
                "FAILOVER FORCE FORCE",
                "REPLCONF",
                "REPLCONF capa",
                "REPLCONF capa x",
                "REPLCONF a b",
                "REPLCONF listening-port x",
                "REPLCONF rdb-only 2",
                "REPLCONF rdb-filter-only keys",
                "PSYNC a 1 FAILOVER",
                "REPLICAOF a b",
                "REPLICAOF a 65536",
                "REPLICAOF NO ONE",
                "MULTI",
                "SYNC",
                "EXEC",
                "CONFIG SET min-slaves-to-write 1",
                "SET a b",
                "GET a",
                "CONFIG SET replicaof x",
                "SLAVEOF 127.0.0.1 " + nowhere,
                "REPLICAOF 127.0.0.1 " + nowhere,
                "CONFIG GET slaveof",
                "SET a b",
                "WAIT 0 0",
                "FAILOVER",
                "PSYNC ? -1",
                "PSYNC a 1 FAILOVER",
                "CONFIG SET replica-serve-stale-data no",
                "GET a",
                "PING",
                "ECHO a",
                "REPLICAOF no one",
                "GET a");

        try (RespClient expected = redis.connect();
                RespClient actual = baton.connect()) {
            for (String line : script) {
                assertThat(actual.call(line.split(" "))).as(line).isEqualTo(expected.call(line.split(" ")));
            }
        }
    }

    @Test
    void infoHasEveryFieldOfRedisInBothRoles() {
        Node redis = nodes.server(REDIS);
        Node batonReplica = nodes.replicaOf(redis, BATON);
        Node baton = nodes.server(BATON);
        Node redisReplica = nodes.replicaOf(baton, REDIS);

        assertThat(fieldsOf(baton)).startsWith(fieldsOf(redis));
        assertThat(fieldsOf(batonReplica)).startsWith(fieldsOf(redisReplica));
        assertThat(baton.must("ROLE").get(2).get(0).texts()).startsWith(Node.HOST, redisReplica.portText());
        assertThat(batonReplica.must("ROLE").get(3).text()).isEqualTo("connected");

        redis.kill();
        baton.kill();
        batonReplica.awaitLog("Connection with master lost");
        redisReplica.awaitInfo("master_link_status", "down");
        assertThat(fieldsOf(batonReplica)).startsWith(fieldsOf(redisReplica));
    }

    @Pairs
    void waitCountsOnlyReplicasThatHaveTheWrite(Implementation above, Implementation below) {
        Node master = nodes.server(above);
        Node replica = nodes.replicaOf(master, below);
        RespClient client = master.connect();

        client.must("SET", "key", "1");
        assertThat(client.must("WAIT", "1", "0").number()).isEqualTo(1);
        replica.freeze();
        client.must("SET", "key", "2");
        assertThat(client.must("WAIT", "1", "200").number()).isZero();
        client.send("WAIT", "1", "0");
        replica.thaw();

        assertThat(client.read().number()).isEqualTo(1);
        assertThat(replica.must("GET", "key").text()).isEqualTo("2");
    }

    @Test
    void replicaHidesAnExpiredKeyUntilItsMasterDeletesIt() {
        Node master = nodes.server(REDIS);
        Node replica = nodes.replicaOf(master, BATON);
        master.must("DEBUG", "SET-ACTIVE-EXPIRE", "0");
        master.must("SET", "key", "value", "PX", "200");
        replica.awaitSyncWith(master);

        Node.eventually().until(() -> replica.must("GET", "key").isNull());
        assertThat(replica.must("DBSIZE").number()).isEqualTo(1);
        master.must("GET", "key");
        replica.awaitSyncWith(master);

        assertThat(replica.must("DBSIZE").number()).isZero();
    }

    @Test
    void demotionInsideATransactionLeavesNoHalfOfItInTheStream() {
        Node master = nodes.server(BATON);
        Node replica = nodes.replicaOf(master, REDIS);
        RespClient client = master.connect();

        for (String line : List.of("MULTI", "INCR a", "INCR b", "REPLICAOF 127.0.0.1 " + nodes.freePort(), "EXEC")) {
            client.must(line.split(" "));
        }
        master.must("REPLICAOF", "NO", "ONE");
        master.must("INCR", "c");

        Keys.awaitEqual(master, replica);
    }

    @Test
    void wrongPasswordIsLoggedAndTheRightOneGetsIn() {
        Node master = nodes.server(REDIS, "requirepass secret");
        Node replica = nodes.server(BATON, "masterauth wrong", "replicaof 127.0.0.1 " + master.port());

        replica.awaitLog("Unable to AUTH to MASTER");
        replica.must("CONFIG", "SET", "masterauth", "secret");
        replica.awaitSyncWith(master);
        replica.must("REPLICAOF", "NO", "ONE");
        replica.must("CONFIG", "REWRITE");

        assertThat(replica.configFile()).content().doesNotContain("replicaof");
    }

    @Test
    void shutdownWaitsForALaggingReplica() {
        Node master = nodes.server(BATON);
        Node replica = nodes.replicaOf(master, REDIS);
        replica.freeze();
        master.must("SET", "last", "write");

        master.signal("TERM");
        master.awaitLog("Waiting for replicas before shutting down");
        replica.thaw();

        assertThat(master.awaitExit()).isZero();
        assertThat(master.log()).contains("1 of 1 replicas are in sync");
    }

    private static String[] fieldsOf(Node server) {
        return server.must("INFO", "replication")
                .text()
                .lines()
                .map(line -> line.split(":")[0])
                .toArray(String[]::new);
    }
}
