package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.server.harness.RespConversation.commands;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Kills the process in the middle of writing, saving and rewriting. {@code -Dcrash.rounds} makes it go on for longer. */
class CrashIT {
    private static final int ROUNDS = Integer.getInteger("crash.rounds", 3);
    private static final int PIPELINED_TRANSACTIONS = 8;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final Random random = new Random(Long.getLong("crash.seed", 1));

    @ParameterizedTest
    @CsvSource({"always, yes", "everysec, no"})
    void theAppendOnlyFileKeepsEveryAcknowledgedWrite(String policy, String preamble) {
        Node node = nodes.server(
                BATON, "appendonly yes", "appendfsync " + policy, "aof-use-rdb-preamble " + preamble, "save 1 1");

        for (int round = 0; round < ROUNDS; round++) {
            long acknowledged = writeUntilKilled(node, "BGREWRITEAOF");

            assertThat(lengthOfSoundHistory(node.start())).isGreaterThanOrEqualTo(acknowledged);
        }
        Data.requireSoundAof(node);
    }

    @Test
    void aDumpKeepsAPrefixOfTheHistory() {
        Node node = nodes.server(BATON);
        long saved = 0;

        for (int round = 0; round < ROUNDS; round++) {
            writeUntilKilled(node, "BGSAVE");

            long restored = lengthOfSoundHistory(node.start());
            assertThat(restored).isGreaterThanOrEqualTo(saved);
            saved = restored;
        }
        assertThat(saved).isPositive();
    }

    /** Returns the number of the last transaction that was acknowledged. */
    private long writeUntilKilled(Node node, String snapshotCommand) {
        var acknowledged = new AtomicLong(lengthOfSoundHistory(node));
        long target = acknowledged.get() + 100 + random.nextInt(500);
        int snapshotsBefore = snapshotsFinished(node);
        RespClient client = node.connect();
        var writer = CompletableFuture.runAsync(() -> write(client, acknowledged, snapshotCommand));

        Node.eventually()
                .until(() ->
                        writer.isDone() || (acknowledged.get() >= target && snapshotsFinished(node) > snapshotsBefore));
        node.kill();

        assertThatThrownBy(writer::join).hasCauseInstanceOf(UncheckedIOException.class);
        return acknowledged.get();
    }

    private static void write(RespClient client, AtomicLong acknowledged, String snapshotCommand) {
        while (true) {
            var pipeline = new StringBuilder();
            for (int i = 1; i <= PIPELINED_TRANSACTIONS; i++) {
                long number = acknowledged.get() + i;
                pipeline.append(
                        commands("MULTI", "RPUSH history " + number, "INCR count", "SET key:" + number + " x", "EXEC"));
            }
            client.sendRaw(pipeline.toString());
            for (int i = 0; i < PIPELINED_TRANSACTIONS; i++) {
                Stream.generate(client::read)
                        .limit(4)
                        .forEach(queued -> assertThat(queued.isError()).isFalse());
                acknowledged.set(client.read().get(1).number());
            }
            client.call(snapshotCommand);
        }
    }

    private static int snapshotsFinished(Node node) {
        return node.log().split("terminated with success", -1).length;
    }

    private static long lengthOfSoundHistory(Node node) {
        List<String> history = node.must("LRANGE", "history", "0", "-1").texts();
        assertThat(history)
                .isEqualTo(LongStream.rangeClosed(1, history.size())
                        .mapToObj(Long::toString)
                        .toList());
        if (!history.isEmpty()) {
            assertThat(node.must("GET", "count").number()).isEqualTo(history.size());
            assertThat(node.must("DBSIZE").number()).isEqualTo(history.size() + 2L);
        }
        return history.size();
    }
}
