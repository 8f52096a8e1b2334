package io.baton.it.differential;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plays stories that generated commands do not reach on Baton and on Redis, and expects to see the same on both. */
class CornersIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node baton;
    private static Node redis;
    private static Node sink;

    @BeforeAll
    static void start() {
        // Of these lines, only "save" with an empty word would take back the one before.
        String[] lines = {
            "save 100000 1",
            "save",
            "latency-tracking-info-percentiles",
            "client-output-buffer-limit",
            "repl-ping-replica-period 3600"
        };
        baton = NODES.server(BATON, lines);
        redis = NODES.server(REDIS, lines);
        sink = NODES.server(REDIS);
    }

    @Test
    void aListOptionMayHaveNoWords() {
        compare("CONFIG GET save", "CONFIG GET latency-tracking-info-percentiles");
    }

    @Test
    void someOptionsStayAsTheyAreWhileLoading() throws IOException {
        List<List<Resp>> replies = new ArrayList<>();
        for (Implementation implementation : Implementation.values()) {
            Node node = NODES.newServer(
                    implementation,
                    "enable-protected-configs yes",
                    "key-load-delay 20000",
                    "loading-process-events-interval-bytes 1024");
            redis.must("DEBUG", "POPULATE", "10000");
            redis.must("SAVE");
            Files.copy(redis.folder().resolve("dump.rdb"), node.folder().resolve("dump.rdb"));
            node.launch().awaitInfo("loading", "1");
            replies.add(run(
                    node.connect(),
                    "CONFIG SET appendonly no",
                    "CONFIG SET hz 20 DIR .",
                    "CONFIG SET maxmemory 1gb",
                    "CONFIG GET hz",
                    "CONFIG RESETSTAT"));
        }
        assertThat(replies.get(0)).isEqualTo(replies.get(1));
    }

    @Test
    void skippedRepliesAreThoseOfOneCommand() {
        compare(node -> {
            RespClient client = node.connect();
            client.sendRaw(RespClient.commands(
                    "CLIENT REPLY SKIP",
                    "CLIENT REPLY ON",
                    "ECHO 1",
                    "CLIENT REPLY SKIP",
                    "CLIENT REPLY SKIP",
                    "ECHO 2",
                    "ECHO 3",
                    "CLIENT REPLY SKIP",
                    "BLPOP none 0.001",
                    "ECHO 4",
                    "CLIENT REPLY SKIP",
                    "BLPOP list 0",
                    "ECHO 5"));
            List<Resp> replies = new ArrayList<>(List.of(client.read(), client.read(), client.read(), client.read()));
            node.awaitInfo("blocked_clients", "1");
            node.must("RPUSH", "list", "a");
            replies.add(client.read());
            return replies;
        });
    }

    @Test
    void aClientsLineHasItsRealSizes() {
        compare(node -> {
            RespClient client = node.connect();
            client.sendRaw(RespClient.commands("PING", "CLIENT INFO"));
            client.read();
            String own = client.read().text();
            client.send("BLPOP", "list", "0");
            node.awaitInfo("blocked_clients", "1");
            String blocked = node.must("CLIENT", "LIST")
                    .text()
                    .lines()
                    .filter(line -> line.contains("flags=b"))
                    .findFirst()
                    .orElseThrow();
            node.must("RPUSH", "list", "a");
            assertThat(own).containsPattern(" fd=\\d+ ");
            return Stream.of(own, blocked)
                    .flatMap(line -> Stream.of(line.split(" ")))
                    .filter(field -> field.matches("(argv-mem|obl|oll|omem|events)=.*"))
                    .toList();
        });
    }

    @Test
    void aBlockedCommandIsLoggedWhenServedAndCountedWhenItFails() {
        compare(node -> {
            RespClient admin = node.connect();
            RespClient waiter = node.connect();
            String id = waiter.must("CLIENT", "ID").text();
            run(
                    admin,
                    "CONFIG RESETSTAT",
                    "SLOWLOG RESET",
                    "CONFIG SET slowlog-log-slower-than 0 slowlog-max-len 10000");
            waiter.send("BLPOP", "list", "0");
            node.awaitInfo("blocked_clients", "1");
            List<Object> seen = new ArrayList<>(List.of(loggedPops(admin)));
            admin.must("RPUSH", "list", "a");
            seen.addAll(List.of(waiter.read(), loggedPops(admin)));
            admin.must("CONFIG", "SET", "slowlog-log-slower-than", "10000");
            seen.add(waiter.call("BLPOP", "list", "0.001"));
            waiter.send("BLPOP", "list", "0");
            node.awaitInfo("blocked_clients", "1");
            admin.must("CLIENT", "UNBLOCK", id, "ERROR");
            seen.addAll(List.of(waiter.read(), node.info("cmdstat_blpop").replaceAll("usec\\S*?,", "")));
            return seen;
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"SCAN 0", "RANDOMKEY", "MGET a b", "MULTI;SCAN 0;EXEC"})
    void expiriesAreReplicatedInATransactionOrNot(String commands) {
        compare(node -> {
            RespClient client = node.connect();
            RespClient replica = follow(node);
            run(client, "DEBUG SET-ACTIVE-EXPIRE 0", "SET a 1 PX 1", "SET b 1 PX 1", "DEBUG SLEEP 0.005");
            run(client, commands.split(";"));
            run(client, "DEBUG SET-ACTIVE-EXPIRE 1", "FLUSHDB");
            List<String> names = new ArrayList<>();
            while (!names.contains("FLUSHDB")) {
                names.add(replica.read().get(0).text());
            }
            replica.close();
            // The two place SELECT on different sides of MULTI.
            names.remove("SELECT");
            return names;
        });
    }

    @Test
    void aGroupsReadsAreReplicatedAsTheSameClaims() {
        compare(node -> {
            RespClient client = node.connect();
            run(client, "XADD s 1 a b", "XADD s 2 a b", "XADD s 3 a b", "XADD s 4 a b", "XGROUP CREATE s g 0");
            RespClient replica = follow(node);
            run(
                    client,
                    "XREADGROUP GROUP g c COUNT 2 STREAMS s >",
                    "XREADGROUP GROUP g d NOACK COUNT 1 STREAMS s >",
                    "XAUTOCLAIM s g e 0 0",
                    "XREADGROUP GROUP g c STREAMS s >",
                    "FLUSHDB");
            List<String> effects = new ArrayList<>();
            while (!effects.contains("FLUSHDB")) {
                effects.add(String.join(" ", replica.read().texts()).replaceAll("TIME \\d+", "TIME"));
            }
            replica.close();
            // Baton follows the claims of a read with the count that Redis's replicas lose, in one transaction.
            effects.removeIf(effect -> effect.matches("SELECT 0|MULTI|EXEC|XGROUP SETID s g [24]-0 ENTRIESREAD [24]"));
            return effects;
        });
    }

    @Test
    void aReplicaKnowsAllThatAGroupHasRead() {
        Node replica = NODES.replicaOf(baton, REDIS);
        run(
                baton.connect(),
                "FLUSHALL",
                "XADD s 1 a b",
                "XADD s 2 a b",
                "XADD s 3 a b",
                "XGROUP CREATE s g 0",
                "XREADGROUP GROUP g c COUNT 2 STREAMS s >",
                "XREADGROUP GROUP g c STREAMS s 0");
        replica.awaitSyncWith(baton);
        assertThat(replica.must("XINFO", "GROUPS", "s")).isEqualTo(baton.must("XINFO", "GROUPS", "s"));
        assertThat(replica.must("XPENDING", "s", "g", "-", "+", "1")
                        .get(0)
                        .get(3)
                        .number())
                .isEqualTo(2);
    }

    @Test
    void aWatchSurvivesTheSwapOfADatabaseWithItself() {
        compare("SET k 1", "WATCH k", "SWAPDB 0 0", "MULTI", "PING", "EXEC");
    }

    @Test
    void anUnknownCommandIsNobodysLastCommand() {
        compare(node -> {
            run(node.connect(), "CLIENT SETNAME lost", "NOSUCH");
            return node.must("CLIENT", "LIST")
                    .text()
                    .lines()
                    .filter(line -> line.contains(" name=lost "))
                    .map(line -> line.replaceAll(".* cmd=(\\S+) .*", "$1"))
                    .toList();
        });
    }

    @Test
    void aWatchSurvivesASwapThatShowsNoLiveKey() {
        List<String> states = List.of("DEL k", "SET k 1", "SET k 1 PX 1");
        for (String here : states) {
            for (String there : states) {
                compare(
                        "DEBUG SET-ACTIVE-EXPIRE 0",
                        "SELECT 1",
                        there,
                        "SELECT 0",
                        here,
                        "DEBUG SLEEP 0.003",
                        "WATCH k",
                        "SWAPDB 0 1",
                        "EXISTS k",
                        "MULTI",
                        "PING",
                        "EXEC",
                        "DEBUG SET-ACTIVE-EXPIRE 1");
            }
        }
    }

    @Test
    void rangesByNameOnMixedScoresFindTheSameRun() {
        List<String> commands = new ArrayList<>();
        List<String> bounds = List.of("-", "+", "[a", "(b", "[c", "[d", "(e");
        for (String min : bounds) {
            for (String max : bounds) {
                String range = " z " + min + " " + max;
                commands.addAll(List.of(
                        "ZADD z 1 c 2 a 3 e 4 b 5 d",
                        "ZRANGEBYLEX" + range,
                        "ZREVRANGEBYLEX" + range,
                        "ZRANGE" + range + " BYLEX LIMIT 2 2",
                        "ZRANGE" + range + " BYLEX REV LIMIT 1 2",
                        "ZLEXCOUNT" + range,
                        "ZREMRANGEBYLEX" + range,
                        "ZRANGE z 0 -1"));
            }
        }
        compare(commands.toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bignum", "double", "null", "set", "verbatim", "attrib", "true"})
    void aScriptPassesOnEachTypeOfReply(String type) {
        for (int protocol : List.of(2, 3)) {
            compare(node -> {
                RespClient client = node.connect(protocol);
                return run(
                        client,
                        "DEBUG SET-DISABLE-DENY-SCRIPTS 1",
                        "EVAL redis.setresp(2);return(redis.call('debug','protocol',ARGV[1])) 0 " + type,
                        "EVAL redis.setresp(3);return(redis.call('debug','protocol',ARGV[1])) 0 " + type,
                        "DEBUG SET-DISABLE-DENY-SCRIPTS 0",
                        "EVAL return(redis.call('debug','protocol','null')) 0");
            });
        }
    }

    @Test
    void migrateKeepsItsConnectionAndReplacesALostOne() {
        compare(node -> {
            RespClient client = node.connect();
            RespClient target = sink.connect();
            String migrate = "MIGRATE " + Node.HOST + " " + sink.port() + " k 0 30000 COPY REPLACE";
            run(target, "CLIENT KILL TYPE normal", "CONFIG RESETSTAT");
            List<Object> seen = new ArrayList<>(run(client, "SET k v", migrate, migrate));
            seen.add(node.info("migrate_cached_sockets"));
            target.must("CLIENT", "KILL", "TYPE", "normal");
            seen.addAll(run(client, migrate));
            seen.add(target.must("INFO").infoFields().get("total_connections_received"));
            return seen;
        });
    }

    @Test
    void theAppendOnlyFileExpiryAndEvictionReportTheirLatency() {
        for (Implementation implementation : Implementation.values()) {
            Node node = NODES.server(
                    implementation,
                    "appendonly yes",
                    "latency-monitor-threshold 1",
                    "maxmemory-policy allkeys-random",
                    "maxmemory-eviction-tenacity 100");
            run(
                    node.connect(),
                    "DEBUG SET-ACTIVE-EXPIRE 0",
                    "DEBUG AOF-FLUSH-SLEEP 2000",
                    "EVAL for\ti=1,20000\tdo\tredis.call('set',i,('x'):rep(400),'px',1)end 0",
                    "DEBUG AOF-FLUSH-SLEEP 0",
                    "DEBUG SET-ACTIVE-EXPIRE 1");
            node.awaitInfo("expired_keys", "20000");
            run(node.connect(), "DEBUG POPULATE 20000", "CONFIG SET maxmemory 1");
            node.awaitInfo("evicted_keys", "20000");

            assertThat(node.must("LATENCY", "LATEST").elements())
                    .extracting(event -> event.get(0).text())
                    .contains("aof-write", "expire-cycle", "eviction-cycle");
        }
    }

    @Test
    void debugHasTheSubcommandsThatTestSuitesUse() {
        compare(
                "DEBUG HTSTATS-KEY none",
                "SADD numbers 1",
                "DEBUG HTSTATS-KEY numbers",
                "DEBUG REPLYBUFFER RESIZING 1",
                "DEBUG REPLYBUFFER PEAK-RESET-TIME reset",
                "DEBUG REPLYBUFFER PEAK-RESET-TIME x",
                "DEBUG REPLYBUFFER x y");
        compare(node -> run(node.connect(), "SADD words a b c", "DEBUG HTSTATS-KEY words")
                .get(1)
                .text()
                .lines()
                .filter(line -> line.contains("elements"))
                .toList());
    }

    @Test
    void aFileWithEveryOptionSpelledOutGivesTheSameValues() {
        Node node = NODES.server(BATON);
        Map<String, String> before = node.must("CONFIG", "GET", "*").fields();
        node.must("DEBUG", "CONFIG-REWRITE-FORCE-ALL");
        assertThat(node.configFile()).content().contains("maxmemory-samples 5");
        assertThat(node.restart().must("CONFIG", "GET", "*").fields()).isEqualTo(before);
    }

    @Test
    void aReloadWithoutAFlushKeepsFunctions() {
        String load = "FUNCTION LOAD #!lua\tname=N\nredis.register_function('N',function()return(1)end)";
        compare(
                "FUNCTION FLUSH",
                load.replace("name=N", "name=a").replace("'N'", "'a'"),
                "DEBUG RELOAD",
                "DEBUG RELOAD NOSAVE NOFLUSH",
                load.replace("name=N", "name=b").replace("'N'", "'b'"),
                "DEBUG RELOAD NOSAVE NOFLUSH MERGE",
                "FCALL b 0",
                "FUNCTION DELETE a",
                "DEBUG RELOAD NOSAVE NOFLUSH",
                "FCALL a 0",
                "FCALL b 0");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CLIENT TRACKING ON BCAST PREFIX a PREFIX b",
                "CLIENT TRACKING ON;EVAL return(redis.call('get','other')) 2 a1 b1",
                "CLIENT TRACKING ON;EVAL_RO return(1) 1 a1"
            })
    void trackingSendsTheSameInvalidations(String commands) {
        compare(node -> {
            RespClient cache = node.connect(3);
            run(cache, commands.split(";"));
            node.must("MSET", "b1", "1", "a1", "1", "a2", "1");
            List<Resp> messages = new ArrayList<>();
            for (Resp next = cache.call("PING"); next.type() == Resp.Type.PUSH; next = cache.read()) {
                messages.add(next);
            }
            cache.close();
            return messages;
        });
    }

    @Test
    void aSentinelWhosePasswordIsRefusedIsDisconnected() {
        Node master = NODES.server(REDIS, "requirepass right");
        for (Implementation implementation : Implementation.values()) {
            Node sentinel = NODES.sentinel(
                    implementation,
                    "sentinel monitor m " + Node.HOST + " " + master.port() + " 2",
                    "sentinel auth-pass m right");
            Callable<String> flags =
                    () -> sentinel.must("SENTINEL", "MASTER", "m").fields().get("flags");
            Node.eventually().until(flags, "master"::equals);
            sentinel.must("SENTINEL", "SET", "m", "auth-pass", "wrong");
            Node.eventually()
                    .until(
                            () -> sentinel.must("SENTINEL", "MASTER", "m").fields(),
                            fields -> fields.get("flags").contains("disconnected")
                                    && (implementation == REDIS
                                            || fields.toString().contains("WRONGPASS")));
            sentinel.must("SENTINEL", "SET", "m", "auth-pass", "right");
            Node.eventually().until(flags, "master"::equals);
        }
    }

    /** A connection on which the node's replication stream comes next. */
    private static RespClient follow(Node node) {
        RespClient replica = node.connect();
        replica.send("SYNC");
        String header = replica.readLine().strip();
        replica.readRaw(Integer.parseInt(header.substring(1)));
        return replica;
    }

    private static long loggedPops(RespClient admin) {
        return admin.must("SLOWLOG", "GET", "-1").elements().stream()
                .filter(item -> item.get(3).texts().contains("BLPOP"))
                .count();
    }

    private static void compare(String... commands) {
        compare(node -> {
            try (RespClient client = node.connect()) {
                return Stream.of(commands)
                        .map(command -> command + ": " + run(client, command).get(0))
                        .toList();
            }
        });
    }

    private static void compare(Function<Node, List<?>> story) {
        redis.must("FLUSHALL");
        baton.must("FLUSHALL");
        List<Object> expected = List.copyOf(story.apply(redis));
        assertThat(List.<Object>copyOf(story.apply(baton))).containsExactlyElementsOf(expected);
    }

    private static List<Resp> run(RespClient client, String... commands) {
        return Stream.of(commands)
                .map(command -> client.call(command.split(" ")))
                .toList();
    }
}
