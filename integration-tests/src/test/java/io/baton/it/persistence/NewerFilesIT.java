package io.baton.it.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.NewerServer;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files of later servers start Baton as they are, and still start those servers afterwards. */
class NewerFilesIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void everyOptionIsAccepted(NewerServer server) {
        Set<String> options = nodes.newServer(server)
                .start()
                .must("CONFIG", "GET", "*")
                .fields()
                .keySet();
        Node baton = nodes.server(Implementation.BATON);

        try (RespClient client = baton.connect()) {
            assertThat(options)
                    .filteredOn(name ->
                            client.must("CONFIG", "GET", name).elements().isEmpty())
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = NewerServer.class,
            names = {"REDIS_7_4", "REDIS_8"})
    void stockFileIsValid(NewerServer server) throws IOException {
        server.executable();
        // The package does not create the folder that the file names.
        String stock = Files.readString(server.home().resolve("etc/redis.conf")).replaceAll("(?m)^dir .*", "");

        Run.Result check = check(
                Files.writeString(nodes.folder().resolve("redis.conf"), stock).toString());

        assertThat(check.exitCode()).as(check.output()).isZero();
    }

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void serverMovesThereAndBack(NewerServer server) {
        Node node = nodes.newServer(server, "appendonly yes", "masterauth secret", "slowlog-log-slower-than 5")
                .start();
        node.must("ACL", "SETUSER", "app", "on", ">word", "~app:*", "+@hash", "-hexpire");
        node.must("HSET", "app:1", "token", "secret", "name", "kept");
        node.must("HPEXPIREAT", "app:1", "4000000000000", "FIELDS", "1", "token");
        node.must("XADD", "events", "1-1", "kind", "login");
        rewriteFiles(node);
        node.must("HPEXPIREAT", "app:1", "4100000000000", "FIELDS", "1", "name");

        for (Path program : List.of(Implementation.BATON.executable(), server.executable())) {
            node.restartWith(program);

            assertThat(node.must("HPEXPIRETIME", "app:1", "FIELDS", "2", "token", "name")
                            .texts())
                    .containsExactly("4000000000000", "4100000000000");
            assertThat(node.must("XLEN", "events").number()).isOne();
            assertThat(node.must("CONFIG", "GET", "masterauth", "slowlog-log-slower-than")
                            .texts())
                    .contains("secret", "5");
            assertThat(node.call("ACL", "DRYRUN", "app", "HGET", "app:1", "name")
                            .text())
                    .isEqualTo("OK");
            assertThat(node.call("ACL", "DRYRUN", "app", "HEXPIRE", "app:1", "1", "FIELDS", "1", "name")
                            .text())
                    .isNotEqualTo("OK");
            rewriteFiles(node);
        }
    }

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void sentinelMovesThereAndBack(NewerServer server) {
        Node master = nodes.newServer(server).start();
        Node sentinel = nodes.newSentinel(server, "sentinel monitor orders " + Node.HOST + " " + master.port() + " 1")
                .start();
        String id = sentinel.must("SENTINEL", "MYID").text();

        for (Path program : List.of(Implementation.BATON.executable(), server.executable())) {
            sentinel.must("SENTINEL", "FLUSHCONFIG");
            sentinel.restartWith(program);

            assertThat(sentinel.must("SENTINEL", "MYID").text()).isEqualTo(id);
            assertThat(sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "orders")
                            .texts())
                    .containsExactly(Node.HOST, master.portText());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"no", "yes"})
    void checkListsAllThatWouldNotCarryOver(String appendOnly) {
        Node redis = redisWithForeignValues("appendonly " + appendOnly);
        redis.must("SAVE");
        redis.configure("loadmodule /opt/one.so", "cluster-enabled yes", "user one db=1", "user two db=2");

        Run.Result check =
                check(redis.configFile().toString(), "--dir", redis.folder().toString());

        assertThat(check.exitCode()).isOne();
        assertThat(check.output())
                .contains("loadmodule", "cluster-enabled", "key \"first\"", "key \"second\"", "key \"points\"")
                .contains("declaration 'one'", "declaration 'two'")
                .doesNotContain("plain");
    }

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void restoredFunctionsReachRedis70(NewerServer server) {
        Node source = nodes.newServer(server).start();
        source.must(
                "FUNCTION", "LOAD", "#!lua name=answers\nredis.register_function('answer', function() return 42 end)");
        Node master = nodes.server(Implementation.BATON);
        Node old = nodes.replicaOf(master, Implementation.REDIS);
        old.awaitSyncWith(master);

        master.must("FUNCTION", "RESTORE", source.must("FUNCTION", "DUMP").text(), "REPLACE");

        Node.eventually()
                .untilAsserted(() ->
                        assertThat(old.must("FUNCTION", "LIST").elements()).hasSize(1));
    }

    @Test
    void replicaAsksOnlyOnceForWhatItCannotHold() {
        Node redis = redisWithForeignValues();
        Node replica = nodes.server(Implementation.BATON, "replicaof " + Node.HOST + " " + redis.port());

        replica.awaitLog("Stopped following MASTER");

        assertThat(replica.info("baton_sync_refused")).contains("which Baton cannot hold");
        redis.must("DEL", "first", "second", "points");
        replica.must("REPLICAOF", Node.HOST, redis.portText());
        replica.awaitSyncWith(redis);
        assertThat(redis.infoNumber("sync_full")).isEqualTo(2);
    }

    @Test
    void redis70IsNeverSentAFieldsExpiryTime() {
        Node master = nodes.server(Implementation.BATON);
        Node old = nodes.replicaOf(master, Implementation.REDIS);
        master.must("HSET", "session", "token", "secret");
        old.awaitSyncWith(master);

        Node.eventually()
                .untilAsserted(() -> assertThat(master.call("HEXPIRE", "session", "1000", "FIELDS", "1", "token")
                                .text())
                        .contains(old.portText(), "too old"));
        old.must("REPLICAOF", Node.HOST, Integer.toString(nodes.freePort()));
        master.awaitInfo("connected_slaves", "0");
        master.must("HEXPIRE", "session", "1000", "FIELDS", "1", "token");
        old.must("REPLICAOF", Node.HOST, master.portText());
        master.awaitLog("It gets no data while a field has one");
        assertThat(old.must("HGET", "session", "token").text()).isEqualTo("secret");

        master.must("HPERSIST", "session", "FIELDS", "1", "token");
        old.awaitSyncWith(master);
        assertThat(master.infoNumber("sync_partial_ok")).isZero();
    }

    private Node redisWithForeignValues(String... lines) {
        Node redis = nodes.newServer(NewerServer.REDIS_8, lines).start();
        redis.must("ARSET", "first", "0", "text", "7", "1.5");
        redis.must("SET", "plain", "value");
        redis.must("ARINSERT", "second", "one", "two");
        redis.must("VADD", "points", "VALUES", "2", "1", "0", "east");
        return redis;
    }

    private static void rewriteFiles(Node node) {
        node.must("CONFIG", "REWRITE");
        node.must("BGREWRITEAOF");
        node.awaitInfo("aof_rewrite_in_progress", "0");
    }

    private static Run.Result check(String... arguments) {
        return Run.of(
                        Implementation.BATON.executable(),
                        Stream.concat(Stream.of("--check"), Stream.of(arguments))
                                .toArray(String[]::new))
                .finish();
    }
}
