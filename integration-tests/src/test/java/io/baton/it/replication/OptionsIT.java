package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Child;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Tools;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each option of replication takes effect. */
class OptionsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aMasterCountsAnnouncesAndForgetsItsReplicasAsTold() {
        Node master = nodes.server(
                BATON,
                "min-replicas-to-write 1",
                "repl-backlog-ttl 1",
                "repl-diskless-sync no",
                "rdb-del-sync-files yes");
        assertThat(master.call("SET", "key", "1").text()).isEqualTo("NOREPLICAS Not enough good replicas to write.");

        Node replica = nodes.replicaOf(master, REDIS, "replica-announce-ip 127.0.0.9", "replica-announce-port 1234");
        eventually().until(() -> !master.call("SET", "key", "1").isError());
        assertThat(master.info("slave0")).startsWith("ip=127.0.0.9,port=1234,state=online");
        eventually().until(() -> !Files.exists(master.folder().resolve("dump.rdb")));

        replica.kill();
        master.awaitInfo("repl_backlog_active", "0");
        assertThat(master.call("SET", "key", "2").text()).startsWith("NOREPLICAS");
    }

    @Test
    void aReplicaShowsItsProgressRefusesStaleReadsAndExpiresItsOwnKeys() {
        Node master = nodes.server(REDIS);
        master.must("DEBUG", "POPULATE", "1000");
        master.must("ACL", "SETUSER", "copier", "on", ">secret", "+psync", "+replconf", "+ping");
        Node replica = nodes.server(
                BATON,
                "masteruser copier",
                "masterauth secret",
                "repl-diskless-load on-empty-db",
                "key-load-delay 1000000",
                "replica-serve-stale-data no",
                "replica-read-only no");

        replica.must("REPLICAOF", Node.HOST, master.portText());
        replica.awaitInfo("loading", "1");
        assertThat(replica.info()).containsKeys("loading_loaded_bytes", "master_sync_read_bytes");
        assertThat(replica.call("GET", "key:1").text()).startsWith("MASTERDOWN");
        replica.must("CONFIG", "SET", "replica-serve-stale-data", "yes");
        assertThat(replica.call("GET", "key:1").text()).startsWith("LOADING");
        replica.must("CONFIG", "SET", "key-load-delay", "0");
        replica.awaitSyncWith(master);
        assertThat(replica.folder().resolve("dump.rdb")).doesNotExist();

        replica.must("SET", "own", "key", "PX", "1");
        eventually().until(() -> replica.call("DBSIZE").number() == 1000);
    }

    @Test
    void aFailingCommandOfTheMasterStopsAReplicaThatWasToldToPanic() {
        Node master = nodes.server(REDIS);
        Node replica = nodes.replicaOf(master, BATON, "propagation-error-behavior ignore");
        master.must("DEBUG", "REPLICATE", "NOSUCHCOMMAND");
        replica.awaitInfo("unexpected_error_replies", "1");

        replica.must("CONFIG", "SET", "propagation-error-behavior", "panic");
        master.must("DEBUG", "REPLICATE", "NOSUCHCOMMAND");

        assertThat(replica.awaitExit()).isNotZero();
    }

    @Test
    void aFailoverThatCannotFinishIsAbortedOrForced() {
        Node master = nodes.server(BATON);
        Node replica = nodes.replicaOf(master, REDIS);
        replica.freeze();
        master.must("SET", "unacknowledged", "1");

        master.must("FAILOVER", "TIMEOUT", "50");
        master.awaitInfo("master_failover_state", "no-failover");
        master.must("FAILOVER");
        assertThat(master.info("master_failover_state")).isEqualTo("waiting-for-sync");
        master.must("FAILOVER", "ABORT");
        master.must("SET", "still", "master");
        master.must("FAILOVER", "TO", Node.HOST, replica.portText(), "FORCE", "TIMEOUT", "50");
        master.awaitInfo("master_failover_state", "failover-in-progress");
        replica.thaw();

        replica.awaitInfo("role", "master");
        master.awaitSyncWith(replica);
    }

    @Test
    void redisCliFollowsTheStream() {
        Node master = nodes.server(BATON);
        Child cli = nodes.spawn(new ProcessBuilder(
                "stdbuf", "-oL", Tools.require("redis-cli").toString(), "-p", master.portText(), "--replica"));

        eventually().untilAsserted(() -> {
            master.must("SET", "key", "value");
            assertThat(cli.output()).contains("\"SET\",\"key\",\"value\"");
        });
    }
}
