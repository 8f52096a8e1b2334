package io.baton.server.memory;

import static io.baton.server.harness.RespConversation.commands;
import static io.baton.server.harness.RespConversation.encode;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What clients hold is counted, bounded and given back. */
class ClientMemoryTest {
    private static final int MEGABYTE = 1 << 20;
    private static final String NAME = "n".repeat(10_000);

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    /** Input with which a client comes to hold two megabytes. */
    enum Hoard {
        ARGUMENTS("*9999\r\n$3\r\nDEL\r\n", i -> "$10000\r\n" + NAME + "\r\n"),
        INPUT_BEHIND_A_WAIT(commands("BLPOP nothing 0"), i -> commands("ECHO " + NAME)),
        TRANSACTION(commands("MULTI"), i -> commands("SET key " + NAME)),
        WATCHED_KEYS("", i -> commands("WATCH " + i + NAME)),
        CHANNELS("", i -> commands("SUBSCRIBE " + i + NAME)),
        PATTERNS("", i -> commands("PSUBSCRIBE " + i + NAME)),
        PREFIXES("", i -> commands("CLIENT TRACKING ON BCAST PREFIX " + i + NAME)),
        AWAITED_KEYS(
                "*202\r\n$5\r\nBLPOP\r\n",
                i -> "$10003\r\n" + (100 + i) + NAME + "\r\n" + (i == 199 ? "$1\r\n0\r\n" : ""));

        private final String input;

        Hoard(String start, IntFunction<String> piece) {
            input = start + IntStream.range(0, 200).mapToObj(piece).collect(Collectors.joining());
        }
    }

    @ParameterizedTest
    @EnumSource(Hoard.class)
    void whatAClientHoldsIsCountedUntilItLeaves(Hoard hoard) {
        SimulatedNode node = nodes.server();
        try (SimulatedConnection client = node.connect()) {
            String id = client.must("CLIENT", "ID").text();
            client.sendRaw(hoard.input);
            nodes.advance(Duration.ofSeconds(3));

            assertThat(field(node, id, "tot-mem")).isBetween(2_000_000L, 8_000_000L);
            assertThat(node.infoNumber("used_memory")).isBetween(2_000_000L, 8_000_000L);
        }
        nodes.eventually(() -> assertThat(node.infoNumber("used_memory")).isLessThan(50_000));
    }

    @ParameterizedTest
    @EnumSource(Hoard.class)
    void whatAClientHoldsIsBounded(Hoard hoard) {
        SimulatedNode node = nodes.server("maxmemory-clients 1mb");
        try (SimulatedConnection client = node.connect();
                SimulatedConnection bystander = node.connect()) {
            client.sendRaw(hoard.input);

            node.awaitInfo("evicted_clients", "1");
            assertThat(bystander.call("PING").text()).isEqualTo("PONG");
            assertThat(node.infoNumber("used_memory_peak")).isLessThan(MEGABYTE + 50_000);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"maxmemory-clients 4mb", "client-output-buffer-limit normal 4mb 0 0"})
    void aTransactionFinishesAfterItsClientIsDroppedForItsReply(String limit) {
        SimulatedNode node = nodes.server(limit, "appendonly yes");
        node.must("SETRANGE", "big", "1000000", "x");
        try (SimulatedConnection client = node.connect()) {
            client.sendRaw(commands("MULTI", "SET debit 1")
                    + commands("GET big").repeat(5000)
                    + commands("SET credit 1", "EXEC"));
            nodes.eventually(
                    () -> assertThat(node.must("EXISTS", "debit").number()).isEqualTo(1));

            assertThat(node.info("connected_clients")).isEqualTo("1");
        }
        assertThat(node.restart().must("EXISTS", "debit", "credit").number()).isEqualTo(2);
    }

    @Test
    void aScriptFinishesAfterItsClientIsDropped() {
        SimulatedNode node = nodes.server("maxmemory-clients 1mb");
        String script =
                "redis.call('SET', 'debit', 1) for i = 1, 30 do redis.call('PUBLISH', 'own', string.rep('x', 1e5)) end redis.call('SET', 'credit', 1)";
        try (SimulatedConnection client = node.connect(3)) {
            client.call("SUBSCRIBE", "own");
            client.send("EVAL", script, "0");

            assertThat(client.isClosedByServer()).isTrue();
        }
        assertThat(node.must("EXISTS", "debit", "credit").number()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({
        "SUBSCRIBE news, PUBLISH news, 50000",
        "SUBSCRIBE news, PUBLISH news, 300000",
        "XREAD BLOCK 0 STREAMS news $, XADD news * field, 300000"
    })
    void whatOneCommandSendsToManyClientsIsBoundedAsItIsWritten(String listening, String sending, int length) {
        SimulatedNode node = nodes.server("maxmemory-clients 2mb");
        IntStream.range(0, 60).forEach(i -> node.connect().sendRaw(commands(listening)));
        nodes.advance(Duration.ofSeconds(1));
        try (SimulatedConnection sender = node.connect()) {
            sender.sendRaw(commands(sending + " " + "m".repeat(length)));

            assertThat(sender.read().isError()).isFalse();
        }
        assertThat(node.infoNumber("evicted_clients")).isBetween(60L - 2 * MEGABYTE / length, 59L);
    }

    @Test
    void aMonitorIsShownALargeRequestWhole() {
        SimulatedNode node = nodes.server();
        try (SimulatedConnection monitor = node.connect()) {
            monitor.must("MONITOR");
            node.must("SET", "key", "a\n\"\1".repeat(100_000));

            assertThat(monitor.read().text()).endsWith("] \"SET\" \"key\" \"" + "a\\n\\\"\\x01".repeat(100_000) + "\"");
        }
    }

    @Test
    void invalidationsCountForTheClientThatTheyAreRedirectedTo() {
        SimulatedNode node = nodes.server("maxmemory-clients 1mb");
        try (SimulatedConnection target = node.connect(3);
                SimulatedConnection tracker = node.connect()) {
            tracker.must(
                    "CLIENT",
                    "TRACKING",
                    "ON",
                    "BCAST",
                    "REDIRECT",
                    target.must("CLIENT", "ID").text());
            node.must("EVAL", "for i = 1, 300 do redis.call('SET', i .. ARGV[1], 1) end", "0", NAME);

            node.awaitInfo("evicted_clients", "1");
            assertThat(tracker.call("PING").text()).isEqualTo("PONG");
        }
    }

    @Test
    void trackedKeysAreCountedAndTheOldestGoAtAQuarterOfMaxmemory() {
        SimulatedNode node = nodes.server("maxmemory 4mb");
        try (SimulatedConnection client = node.connect(3)) {
            client.must("CLIENT", "TRACKING", "ON");
            IntStream.range(0, 300).forEach(i -> client.send("GET", i + NAME));
            Resp reply = client.read();
            while (reply.isNull()) {
                reply = client.read();
            }
            nodes.advance(Duration.ofSeconds(3));

            assertThat(reply.get(1).texts()).containsExactly(0 + NAME);
            assertThat(node.infoNumber("tracking_total_keys")).isBetween(80L, 105L);
            assertThat(node.infoNumber("used_memory")).isBetween(900_000L, 1_200_000L);
        }
    }

    @Test
    void theListShowsWhereAClientsMemoryIs() {
        SimulatedNode node = nodes.server();
        node.must("SETRANGE", "big", "299999", "x");
        try (SimulatedConnection client = node.connect()) {
            String id = client.must("CLIENT", "ID").text();
            client.must("GET", "big");
            assertThat(field(node, id, "rbp")).isEqualTo("$300000\r\n\r\n".length() + 300_000);
            assertThat(field(node, id, "rbs")).isBetween(300_000L, 500_000L);

            client.must("MULTI");
            client.must("SET", "key", NAME);
            client.sendRaw(encode(List.of("ECHO", NAME.repeat(20))).substring(0, 150_000));
            nodes.advance(Duration.ofSeconds(7));
            assertThat(field(node, id, "multi-mem")).isBetween(10_000L, 20_000L);
            assertThat(field(node, id, "qbuf")).isEqualTo(150_000);
            assertThat(field(node, id, "rbp")).isZero();
        }
    }

    @Test
    void aLargeWriteThatIsPausedRunsWholeAfterwards() {
        SimulatedNode node = nodes.server();
        String value = NAME.repeat(30) + "end";
        node.must("CLIENT", "PAUSE", "5000", "WRITE");
        try (SimulatedConnection client = node.connect()) {
            client.sendRaw(commands("SET key " + value, "APPEND key " + value, "GET key"));

            assertThat(List.of(
                            client.read().text(),
                            client.read().text(),
                            client.read().text()))
                    .containsExactly("OK", "600006", value + value);
        }
    }

    private static long field(SimulatedNode node, String id, String name) {
        String line = node.must("CLIENT", "LIST", "ID", id).text();
        return Long.parseLong(line.replaceFirst("(?s).* " + name + "=(\\d+) .*", "$1"));
    }
}
