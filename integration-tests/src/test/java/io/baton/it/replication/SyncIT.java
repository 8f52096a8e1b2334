package io.baton.it.replication;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SyncIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Pairs
    void everyWayOfSyncingCarriesTheWritesMadeMeanwhile(Implementation above, Implementation below) {
        Node master = nodes.server(above, "requirepass secret", "rdb-key-save-delay 200");
        Node replica = nodes.server(below, "masterauth secret");
        Keys.fill(master, "old", 1000);
        RespClient writer = master.connect();
        writer.must("SELECT", "5");

        for (String diskless : List.of("yes", "no")) {
            for (String load : List.of("disabled", "swapdb")) {
                master.must("CONFIG", "SET", "repl-diskless-sync", diskless);
                replica.must("CONFIG", "SET", "repl-diskless-load", load);
                replica.must("REPLICAOF", "NO", "ONE");
                replica.must("SET", "stray", "gone after the sync");
                replica.must("REPLICAOF", Node.HOST, master.portText());
                Node.eventually().until(() -> {
                    writer.must("INCR", "counter");
                    return replica.info("master_link_status").equals("up");
                });
                Keys.awaitEqual(master, replica);
            }
        }
        assertThat(master.info("sync_full")).isEqualTo("4");
    }

    @Pairs
    void brokenLinksRestartsAndPromotionsNeedNoFullSync(Implementation above, Implementation below) {
        Node master = nodes.server(above, "save 3600 1");
        Node replica = nodes.replicaOf(master, below, "save 3600 1");
        RespClient writer = master.connect();
        writer.must("SELECT", "5");
        writer.must("INCR", "counter");

        master.must("CLIENT", "KILL", "TYPE", "replica");
        writer.must("INCR", "counter");
        Keys.awaitEqual(master, replica);
        replica.must("CLIENT", "KILL", "TYPE", "master");
        writer.must("INCR", "counter");
        Keys.awaitEqual(master, replica);
        replica.terminate();
        writer.must("INCR", "counter");
        Keys.awaitEqual(master, replica.start());
        assertThat(master.info()).containsEntry("sync_full", "1").containsEntry("sync_partial_ok", "3");

        master.restart().must("SET", "after", "restart");
        Keys.awaitEqual(master, replica);
        assertThat(master.info("sync_full")).isEqualTo("0");

        master.must("FAILOVER");
        replica.awaitInfo("role", "master");
        replica.must("SET", "after", "failover");
        Keys.awaitEqual(replica, master);
        assertThat(replica.info("sync_full")).isEqualTo("0");
        assertThat(master.log()).contains("Successful partial resynchronization");
    }

    @Test
    void chainPassesTheStreamOnUnchanged() {
        Node master = nodes.server(REDIS);
        Node middle = nodes.replicaOf(master, BATON, "replica-read-only no");
        RespClient writer = master.connect();
        writer.must("SELECT", "5");
        writer.must("SET", "before", "1");
        middle.awaitSyncWith(master);
        Node last = nodes.replicaOf(middle, REDIS);

        middle.must("SET", "local", "stays here");
        writer.must("MULTI");
        writer.must("INCR", "before");
        writer.must("SET", "after", "1");
        writer.must("EXEC");
        middle.awaitSyncWith(master);
        last.awaitSyncWith(middle);
        middle.must("DEL", "local");
        Keys.awaitEqual(master, middle);
        Keys.awaitEqual(middle, last);

        middle.must("REPLICAOF", "NO", "ONE");
        middle.must("SET", "promoted", "1");
        Keys.awaitEqual(middle, last);
        assertThat(middle.info("sync_full"))
                .as("a second one, since it took writes as a replica")
                .isEqualTo("2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"disabled", "swapdb"})
    void masterThatDiesDuringATransferLeavesTheOldData(String load) {
        Node master = nodes.server(REDIS, "rdb-key-save-delay 2000", "rdbcompression no");
        Keys.fill(master, "new", 5000);
        Node replica = nodes.server(BATON, "repl-diskless-load " + load);
        replica.must("SET", "old", "data");

        replica.must("REPLICAOF", Node.HOST, master.portText());
        Node.eventually()
                .until(() -> replica.info()
                                .getOrDefault("master_sync_read_bytes", "0")
                                .length()
                        > 4);
        master.must("CONFIG", "SET", "repl-diskless-sync-delay", "600");
        master.must("CLIENT", "KILL", "TYPE", "replica");
        replica.awaitLog("I/O error trying to sync with MASTER");

        Node.eventually().until(() -> replica.call("GET", "old").text().equals("data"));
        assertThat(replica.must("DBSIZE").number()).isEqualTo(1);
    }

    @Test
    void valueAboveBacklogAndOutputLimitStillArrives() {
        Node master = nodes.server(BATON, "repl-backlog-size 16kb", "client-output-buffer-limit replica 64kb 0 0");
        Node replica = nodes.replicaOf(master, REDIS);

        master.must("SETRANGE", "huge", "0", "x".repeat(20_000_000));
        replica.awaitSyncWith(master);

        assertThat(replica.must("STRLEN", "huge").number()).isEqualTo(20_000_000);
        assertThat(master.infoNumber("sync_full")).isLessThanOrEqualTo(2);
    }

    @Test
    void redisCliFetchesADumpAndOldSyncGetsTheStream() {
        Node master = nodes.server(BATON);
        Keys.fill(master, "key", 100);
        String dump = nodes.folder().resolve("fetched.rdb").toString();

        Run.Result fetch = Run.of(Tools.require("redis-cli"), "-p", master.portText(), "--rdb", dump)
                .finish();
        assertThat(fetch.exitCode()).as(fetch.output()).isZero();
        assertThat(Run.of(Tools.require("redis-check-rdb"), dump).finish().output())
                .contains("100 keys read");

        RespClient old = master.connect();
        old.send("SYNC");
        assertThat(old.readRaw(Integer.parseInt(old.readLine().strip().substring(1))))
                .startsWith("REDIS");
        master.must("SET", "next", "1");
        assertThat(old.read().texts()).containsExactly("SELECT", "0");
        assertThat(old.read().texts()).containsExactly("SET", "next", "1");
    }
}
