package io.baton.it.durable;

import static io.baton.it.harness.Implementation.REDIS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Run by {@code scripts/durable-benchmark}, never by the build. One client drives all three groups, in turns. */
class DurableBenchmark {
    private static final Duration LENGTH = Duration.ofSeconds(Long.getLong("baton.benchmark.seconds", 5));
    private static final int ROUNDS = Integer.getInteger("baton.benchmark.rounds", 5);
    private static final int CONNECTIONS = 50;
    private static final int PIPELINE = 16;
    private static final int BATCHES = 4096;
    private static final String VALUE = "x".repeat(64);

    /** A group, the command that it gets, and what follows each. */
    private record Subject(String name, Node master, boolean reads, String afterEachWrite) {}

    /** A connection's batch in flight. */
    private static final class Flight {
        int missingLines;
    }

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void compare() throws IOException {
        Node plain = masterOf(nodes.group());
        Node durable = masterOf(nodes.group().serverConfig("sync-members 3", "sync-reads yes"));
        Node.eventually()
                .untilAsserted(() ->
                        assertThat(durable.info("sync_members").split(",", -1)).hasSize(3));
        Node redis = masterOf(nodes.group().servers(REDIS, REDIS, REDIS));
        measure(
                "SET",
                List.of(
                        new Subject("Baton", plain, false, ""),
                        new Subject("Baton, durable", durable, false, ""),
                        new Subject("Redis, WAIT 1", redis, false, RespClient.encode(List.of("WAIT", "1", "0")))));
        measure(
                "GET",
                List.of(new Subject("Baton", plain, true, ""), new Subject("Baton, sync-reads", durable, true, "")));
    }

    /** Prints each subject's rate, and its share of the first one's. */
    private static void measure(String command, List<Subject> subjects) throws IOException {
        double[][] rates = new double[subjects.size()][ROUNDS + 1];
        for (int round = 0; round <= ROUNDS; round++) {
            for (int i = 0; i < subjects.size(); i++) {
                rates[i][round] = commandsPerSecond(subjects.get(i));
                assertThat(subjects.get(i).master().must("WAIT", "2", "20000").number())
                        .as("replicas that kept up")
                        .isEqualTo(2);
            }
        }
        System.out.printf(
                "%s of %d bytes, %d connections, pipeline %d; median of %d rounds after one to warm up%n",
                command, VALUE.length(), CONNECTIONS, PIPELINE, ROUNDS);
        for (int i = 0; i < subjects.size(); i++) {
            System.out.printf(
                    "%-18s %,10.0f commands/s %4.0f%%%n",
                    subjects.get(i).name(), median(rates[i]), 100 * median(rates[i]) / median(rates[0]));
        }
    }

    private static Node masterOf(Group.Builder group) {
        return group.sentinels().start().servers().get(0);
    }

    private static double median(double[] rounds) {
        return DoubleStream.of(rounds).skip(1).sorted().toArray()[ROUNDS / 2];
    }

    private static double commandsPerSecond(Subject subject) throws IOException {
        List<byte[]> batches = IntStream.range(0, BATCHES)
                .mapToObj(number -> batch(number, subject))
                .toList();
        int linesPerBatch = subject.reads() || !subject.afterEachWrite().isEmpty() ? 2 * PIPELINE : PIPELINE;
        ByteBuffer input = ByteBuffer.allocate(4096);
        try (Selector selector = Selector.open()) {
            for (int i = 0; i < CONNECTIONS; i++) {
                SocketChannel channel = SocketChannel.open(
                        new InetSocketAddress(Node.HOST, subject.master().port()));
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                        .configureBlocking(false)
                        .register(selector, SelectionKey.OP_WRITE, new Flight());
            }
            long startNanos = System.nanoTime();
            int sent = 0;
            for (int open = CONNECTIONS; open > 0; selector.selectedKeys().clear()) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    var channel = (SocketChannel) key.channel();
                    var flight = (Flight) key.attachment();
                    flight.missingLines -= countLines(channel, input);
                    if (flight.missingLines == 0 && System.nanoTime() - startNanos > LENGTH.toNanos()) {
                        channel.close();
                        open--;
                    } else if (flight.missingLines == 0) {
                        // A batch is far smaller than an empty socket's buffer, so one write takes all of it.
                        channel.write(ByteBuffer.wrap(batches.get(sent++ % BATCHES)));
                        flight.missingLines = linesPerBatch;
                        key.interestOps(SelectionKey.OP_READ);
                    }
                }
            }
            return 1e9 * sent * PIPELINE / (System.nanoTime() - startNanos);
        }
    }

    private static byte[] batch(int number, Subject subject) {
        return IntStream.range(number * PIPELINE, (number + 1) * PIPELINE)
                .mapToObj(key -> RespClient.encode(
                                subject.reads() ? List.of("GET", "key:" + key) : List.of("SET", "key:" + key, VALUE))
                        + subject.afterEachWrite())
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);
    }

    /** The keys have all been set before they are read, so a value is two lines, and any other reply one. */
    private static int countLines(SocketChannel channel, ByteBuffer input) throws IOException {
        int length = channel.read(input.clear());
        int lines = 0;
        for (int i = 0; i < length; i++) {
            if (input.get(i) == '-') {
                throw new IOException(new String(input.array(), i, length - i, ISO_8859_1));
            }
            lines += input.get(i) == '\n' ? 1 : 0;
        }
        if (length < 0) {
            throw new EOFException("The server closed the connection");
        }
        return lines;
    }
}
