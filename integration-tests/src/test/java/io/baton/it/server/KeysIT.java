package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What happens to keys in bulk and on their way to another server, and to a rewritten configuration. */
class KeysIT {
    private static final int HUGE = Integer.getInteger("huge.elements", 500_000);

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aRewrittenFileStartsBatonAndRedis() {
        Node node = nodes.server(BATON);
        node.must("CONFIG", "SET", "masterauth", "two words\nand a line", "hz", "33");
        node.must("CONFIG", "REWRITE");
        assertThat(node.restart().call("CONFIG", "GET", "masterauth").get(1).text())
                .isEqualTo("two words\nand a line");
        node.kill();

        nodes.spawn(new ProcessBuilder(
                REDIS.executable().toString(), node.configFile().toString()));

        eventually()
                .ignoreExceptions()
                .until(() -> node.call("CONFIG", "GET", "hz").get(1).text().equals("33"));
    }

    @Test
    void migrateMovesWhatTheTargetTakesAndKeepsTheRest() {
        Node source = nodes.server(BATON);
        Node target = nodes.server(REDIS, "requirepass secret").authenticateWith("secret");
        source.must("MSET", "moved", "1", "taken", "2", "copied", "3");
        source.must("EXPIRE", "moved", "1000");
        target.must("SET", "taken", "theirs");
        String port = target.portText();

        assertThat(source.call("MIGRATE", Node.HOST, port, "moved", "0", "30000")
                        .text())
                .contains("NOAUTH");
        assertThat(source.call(
                                "MIGRATE", Node.HOST, port, "", "0", "30000", "AUTH", "secret", "KEYS", "moved",
                                "taken", "none")
                        .text())
                .startsWith("ERR Target instance replied with error: BUSYKEY");
        try (RespClient client = source.connect()) {
            client.must("MULTI");
            client.must("MIGRATE", Node.HOST, port, "copied", "0", "30000", "COPY", "AUTH2", "default", "secret");
            assertThat(client.must("EXEC").texts()).containsExactly("OK");
        }

        assertThat(source.call("MIGRATE", Node.HOST, port, "none", "0", "100").text())
                .isEqualTo("NOKEY");
        assertThat(source.call("MIGRATE", Node.HOST, "" + nodes.freePort(), "taken", "0", "100")
                        .text())
                .startsWith("IOERR");
        assertThat(source.call("KEYS", "*").texts()).containsExactlyInAnyOrder("taken", "copied");
        assertThat(target.call("MGET", "moved", "taken", "copied").texts()).containsExactly("1", "theirs", "3");
        assertThat(target.call("TTL", "moved").number()).isPositive();
    }

    @Test
    void aHugeKeyIsSavedAsItWasWhileItIsChangedAndUnlinked() {
        Node node = nodes.server(BATON);
        try (RespClient client = node.connect().timeout(Duration.ofMinutes(5))) {
            long empty = node.infoNumber("used_memory_dataset");
            for (int first = 0; first < HUGE; first += 1000) {
                List<String> words = new ArrayList<>(List.of("ZADD", "huge"));
                IntStream.range(first, first + 1000).forEach(i -> words.addAll(List.of("" + i % 9973, "member:" + i)));
                client.must(words.toArray(String[]::new));
            }
            String digest = client.must("DEBUG", "DIGEST").text();

            client.sendRaw("BGSAVE\r\nZADD huge -1 member:7\r\nZREMRANGEBYRANK huge 100 5000\r\nUNLINK huge\r\n");
            IntStream.range(0, 4)
                    .forEach(i -> assertThat(client.read().isError()).isFalse());
            node.awaitInfo("rdb_bgsave_in_progress", "0");
            node.awaitInfo("used_memory_dataset", "" + empty);

            client.must("DEBUG", "RELOAD", "NOSAVE");
            assertThat(client.must("DEBUG", "DIGEST").text()).isEqualTo(digest);
            assertThat(Run.of(
                                    Tools.require("redis-check-rdb"),
                                    node.folder().resolve("dump.rdb").toString())
                            .finish()
                            .output())
                    .contains("RDB looks OK");
        }
    }
}
