package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Tools;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that Redis has is missing, and files and tools made for Redis work. */
class CompletenessIT {
    private static final List<String> OWN_TO_EACH_NODE = List.of("dir", "port", "pidfile", "unixsocket");

    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node baton;
    private static Node redis;

    @BeforeAll
    static void start() {
        baton = NODES.server(BATON);
        redis = NODES.server(REDIS);
    }

    @Test
    void onlyClustersSubcommandsAreMissing() {
        Stream<String> expected =
                redis.must("COMMAND", "LIST").texts().stream().filter(name -> !name.startsWith("cluster|"));
        assertThat(baton.must("COMMAND", "LIST").texts()).containsAll(expected.toList());
    }

    @Test
    void everyOptionIsThereWithRedissDefault() {
        Map<String, String> expected = new TreeMap<>(redis.must(
                        "CONFIG",
                        "GET",
                        "*",
                        "key-load-delay",
                        "rdb-key-save-delay",
                        "watchdog-period",
                        "use-exit-on-panic",
                        "loading-process-events-interval-bytes",
                        "lua-enable-deprecated-api")
                .fields());
        Map<String, String> actual =
                new TreeMap<>(baton.must(Stream.concat(Stream.of("CONFIG", "GET"), expected.keySet().stream())
                                .toArray(String[]::new))
                        .fields());
        OWN_TO_EACH_NODE.forEach(name -> expected.put(name, actual.get(name)));
        expected.compute("io-threads", (name, usual) -> System.getProperty("io.threads", usual));
        // Redis skips a command that it cannot apply, and goes on with other data than its master.
        expected.put("propagation-error-behavior", "stop");

        assertThat(actual).containsAllEntriesOf(expected);
    }

    @Test
    void everyOptionIsSetOrRefusedAsInRedisAndSurvivesARewrite() {
        Node node = NODES.server(BATON);
        Map<String, String> before = node.must("CONFIG", "GET", "*").fields();
        Map<String, Boolean> refusedByRedis = new TreeMap<>();
        Map<String, Boolean> refused = new TreeMap<>();
        redis.must("CONFIG", "GET", "*").fields().forEach((name, value) -> {
            refusedByRedis.put(name, redis.call("CONFIG", "SET", name, value).isError());
            refused.put(name, node.call("CONFIG", "SET", name, before.get(name)).isError());
        });
        node.must("CONFIG", "REWRITE");

        assertThat(refused).containsAllEntriesOf(refusedByRedis);
        assertThat(node.restart().must("CONFIG", "GET", "*").fields()).containsAllEntriesOf(before);
    }

    @Test
    void everyFieldOfInfoIsThere() {
        assertThat(baton.info().keySet())
                .containsAll(redis.info().keySet().stream()
                        .filter(name -> !name.startsWith("errorstat_"))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"redis.conf", "sentinel.conf"})
    void debiansFileStartsBaton(String name) throws IOException {
        Node node = newNodeFor(name);
        String text = Files.readString(Tools.packagedFile("etc/redis/" + name))
                .replaceAll("(?m)^(dir|logfile|pidfile) /(?:.*/)?([^/\\n]*\\.\\w+)?.*", "$1 " + node.folder() + "/$2");
        Files.writeString(node.configFile(), relocated(text, node));

        assertThat(node.launch().awaitExit())
                .as("the process that starts the daemon")
                .isZero();

        eventually().ignoreExceptions().until(() -> node.call("PING").text().equals("PONG"));
        long pid = node.infoNumber("process_id");
        NODES.afterTest(() -> ProcessHandle.of(pid).ifPresent(ProcessHandle::destroyForcibly));
        assertThat(node.info("redis_mode")).isEqualTo(name.equals("redis.conf") ? "standalone" : "sentinel");
    }

    /** All the forms at once, in each encoding: a mark, CRLF, tabs, upper case and no final newline. */
    @ParameterizedTest
    @CsvSource({"redis.conf,UTF-8", "redis.conf,UTF-16LE", "sentinel.conf,UTF-8", "sentinel.conf,UTF-16BE"})
    void theShippedFileStartsBatonHoweverItIsSaved(String name, String encoding) throws IOException {
        Node node = newNodeFor(name);
        String text = relocated(Files.readString(Tools.projectHome().resolve(name)), node);
        String shouted = Pattern.compile("(?m)^(sentinel )?[a-z-]+ ")
                .matcher(text)
                .replaceAll(found -> found.group().toUpperCase(Locale.ROOT).replace(' ', '\t'));
        Files.write(node.configFile(), ("\uFEFF" + shouted.strip().replace("\n", "\r\n")).getBytes(encoding));

        node.start();

        Resp read = name.equals("redis.conf")
                ? node.must("CONFIG", "GET", "shutdown-on-sigterm")
                : node.must("SENTINEL", "MASTER", "mymaster");
        assertThat(read.fields())
                .containsAnyOf(
                        Map.entry("shutdown-on-sigterm", "failover"), Map.entry("down-after-milliseconds", "5000"));
    }

    @ParameterizedTest
    @CsvSource({
        "cluster-enabled yes,no cluster mode",
        "loadmodule x.so,cannot load Redis's modules",
        "maxmemroy 1,Did you mean \"maxmemory\"?"
    })
    void whatCannotWorkStopsTheStartWithItsPlace(String line, String message) {
        Node node = NODES.newServer(BATON, line).launch();

        assertThat(node.awaitExit()).isEqualTo(1);
        assertThat(node.log()).contains(message).containsPattern("\\.conf:\\d+");
    }

    @Test
    void thePrometheusExporterScrapesBaton() {
        String address = Node.HOST + ":" + NODES.freePort();
        NODES.spawn(new ProcessBuilder(
                Tools.require("prometheus-redis-exporter").toString(),
                "-redis.addr",
                "redis://" + Node.HOST + ":" + baton.port(),
                "-web.listen-address",
                address));

        eventually().ignoreExceptions().untilAsserted(() -> {
            try (InputStream metrics =
                    URI.create("http://" + address + "/metrics").toURL().openStream()) {
                assertThat(new String(metrics.readAllBytes(), UTF_8))
                        .contains(
                                "\nredis_up 1",
                                "\nredis_memory_used_bytes ",
                                "\nredis_commands_total{",
                                "\nredis_exporter_last_scrape_error{err=\"\"} 0");
            }
        });
    }

    private static Node newNodeFor(String file) {
        return file.equals("redis.conf") ? NODES.newServer(BATON) : NODES.newSentinel(BATON);
    }

    /** Keeps the node off the usual ports, where another server may run. */
    private static String relocated(String text, Node node) {
        return text.replaceAll("(?m)^port \\d+", "port " + node.port())
                .replace("127.0.0.1 6379 2", "127.0.0.1 " + redis.port() + " 2");
    }
}
