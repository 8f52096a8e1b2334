package io.baton.replication;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.Requests;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StreamBufferTest {
    private final StreamBuffer buffer = new StreamBuffer();

    @AfterEach
    void free() {
        buffer.restartAt(0);
    }

    @Test
    void givesBackWhatWasWrittenAsItGrowsAndShrinks() {
        var random = new Random(5);
        long origin = (1L << 40) + 77;
        byte[] stream = new byte[4_000_000];
        random.nextBytes(stream);
        buffer.restartAt(origin);

        for (int written = 0; written < stream.length; written = (int) (buffer.end() - origin)) {
            buffer.write(stream, written, Math.min(stream.length - written, random.nextInt(1 << random.nextInt(20))));
            long from = random.nextLong(buffer.start(), buffer.end() + 1);
            var copy = new ByteQueue(new ChunkPool());
            buffer.copyTo(copy, from, buffer.end());

            assertThat(copy.take().toArray())
                    .isEqualTo(Arrays.copyOfRange(stream, (int) (from - origin), (int) (buffer.end() - origin)));
            if (random.nextInt(10) == 0) {
                buffer.discardBefore(from);
                assertThat(buffer.start()).isBetween(from - StreamBuffer.CHUNK_BYTES, from);
            }
        }
    }

    @Test
    void fullBacklogTakesCommandsWithoutAllocating() {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        int commands = 100_000;
        appendToBacklog(commands);

        long before = threads.getCurrentThreadAllocatedBytes();
        appendToBacklog(commands);

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(commands / 10);
    }

    private void appendToBacklog(int commands) {
        Bytes command = Requests.encode("SET", "key", "x".repeat(64));
        for (int i = 0; i < commands; i++) {
            buffer.write(command);
            buffer.discardBefore(buffer.end() - (1 << 20));
        }
    }
}
