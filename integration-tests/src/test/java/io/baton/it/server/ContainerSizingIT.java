package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Node.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.MemoryCgroup;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import io.baton.server.harness.RespConversation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the manual's rule for sizing a container, under a cgroup's limit or else by watching resident memory. */
class ContainerSizingIT {
    private static final int MEGABYTE = 1 << 20;
    private static final String VALUE = noise(20_000);

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final List<Node> withoutCgroup = new ArrayList<>();

    @ParameterizedTest(name = "{0} MB")
    @ValueSource(ints = {256, 1024})
    void nodesAtTheRulesMaxmemoryTakeWhateverClientsDo(int megabytes) throws IOException {
        int maxmemory = (megabytes - 100) / 3 * MEGABYTE;
        int keys = maxmemory / VALUE.length();
        Node master = start(megabytes, maxmemory, "appendonly yes", "auto-aof-rewrite-percentage 0");
        Node replica = start(megabytes, maxmemory, "appendonly no");
        overwrite(master, keys);
        overwrite(replica, keys);

        replica.must("REPLICAOF", Node.HOST, master.portText());
        eventually().until(() -> master.infoNumber("sync_full") > 0);
        overwrite(master, keys);
        moveLargeValues(master, maxmemory / 8);
        hoard(master, megabytes, maxmemory);
        replica.awaitSyncWith(master);

        Resp digest = master.must("DEBUG", "DIGEST");
        assertThat(replica.must("DEBUG", "DIGEST")).isEqualTo(digest);
        assertThat(master.infoNumber("used_memory_dataset")).isBetween(maxmemory / 8L, (long) maxmemory);
        for (Node node : withoutCgroup) {
            assertThat(peakResidentBytes(node)).as("peak of %s", node).isLessThan((long) megabytes * MEGABYTE);
        }
        replica.must("SAVE");
        replica.must("CONFIG", "REWRITE");
        assertThat(master.restart().must("DEBUG", "DIGEST")).isEqualTo(digest);
        assertThat(replica.restart().must("DEBUG", "DIGEST")).isEqualTo(digest);
    }

    private Node start(int megabytes, int maxmemory, String... lines) {
        Node node = nodes.newServer(BATON, lines)
                .configure(
                        "save \"\"",
                        "maxmemory " + maxmemory,
                        "maxmemory-policy allkeys-random",
                        "repl-diskless-sync-delay 0");
        if (!MemoryCgroup.confine(nodes, node, (long) megabytes * MEGABYTE)) {
            withoutCgroup.add(node);
            node.withJavaOptions("-XX:MaxRAM=" + megabytes + "m")
                    .configure("maxmemory-clients 50%", "client-output-buffer-limit replica " + maxmemory / 2 + " 0 0");
        }
        return node.start();
    }

    private static void overwrite(Node node, int keys) {
        try (RespClient client = node.connect()) {
            for (int key = 0; key < keys; key++) {
                client.must("SET", "key" + key, VALUE);
            }
        }
    }

    private static void moveLargeValues(Node node, int bytes) {
        String large = noise(bytes);
        try (RespClient client = node.connect()) {
            // Eviction may take any key, but never in the middle of a transaction.
            List<Resp> replies = transaction(
                    client,
                    List.of(
                            List.of("HSET", "hash", "field", large),
                            List.of("COPY", "hash", "copy"),
                            List.of("DUMP", "copy")));
            replies = transaction(
                    client,
                    List.of(
                            List.of("RESTORE", "restored", "0", replies.get(2).text()),
                            List.of("HGET", "restored", "field")));
            assertThat(replies.get(1).text().equals(large)).isTrue();
            client.must("SET", "string", large);
        }
    }

    /** Each of these clients asks for more than the container has, and may be disconnected for it. */
    private static void hoard(Node node, int megabytes, int maxmemory) {
        String piece = noise(MEGABYTE);
        node.must("CONFIG", "SET", "maxmemory-policy", "volatile-random");
        try (RespClient client = node.connect()) {
            IntStream.range(0, maxmemory / VALUE.length() / 2).forEach(key -> client.must("DEL", "key" + key));
            client.must("SET", "piece", piece);
        }
        untilDropped(node, client -> {
            client.sendRaw(RespConversation.commands("MULTI", "SET debit 1")
                    + RespConversation.commands("GET piece").repeat(megabytes)
                    + RespConversation.commands("SET credit 1", "EXEC"));
            eventually().until(() -> node.must("EXISTS", "debit").number() == 1);
        });
        assertThat(node.must("EXISTS", "credit").number()).isEqualTo(1);
        untilDropped(
                node,
                client -> client.sendRaw(RespConversation.commands("GET piece").repeat(megabytes)));
        untilDropped(node, client -> {
            client.sendRaw("*" + (megabytes + 2) + "\r\n$5\r\nRPUSH\r\n$4\r\nlist\r\n");
            IntStream.range(0, megabytes).forEach(i -> client.sendRaw("$" + MEGABYTE + "\r\n" + piece + "\r\n"));
        });
        untilDropped(
                node, client -> IntStream.range(0, megabytes * 50).forEach(i -> client.send("SUBSCRIBE", i + VALUE)));
        try (RespClient reader = node.connect(3)) {
            reader.must(
                    "CLIENT",
                    "TRACKING",
                    "ON",
                    "REDIRECT",
                    node.connect().must("CLIENT", "ID").text());
            IntStream.range(0, megabytes * 50).forEach(i -> reader.must("GET", i + VALUE));
        }
    }

    private static void untilDropped(Node node, Consumer<RespClient> work) {

        try (RespClient client = node.connect()) {
            client.must("CLIENT", "SETNAME", "hoarder");
            try {
                work.accept(client);
            } catch (UncheckedIOException dropped) {
                assertThat(node.isAlive()).as("alive: %s", node.log()).isTrue();
            }
            eventually().until(() -> !node.must("CLIENT", "LIST").text().contains("hoarder"));
        }
    }

    private static List<Resp> transaction(RespClient client, List<List<String>> commands) {
        client.must("MULTI");
        commands.forEach(command -> assertThat(client.call(command).text()).isEqualTo("QUEUED"));
        return client.must("EXEC").elements();
    }

    private static long peakResidentBytes(Node node) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + node.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmHWM"))
                .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }

    /** It does not compress, so that dumps and transfers have their full size. */
    private static String noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }
}
