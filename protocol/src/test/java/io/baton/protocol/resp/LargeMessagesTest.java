package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.protocol.MemoryBlock;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Long queues and large requests, which lie in blocks. */
class LargeMessagesTest {
    private final Random random = new Random(3);
    private final Set<MemoryBlock> liveBlocks = new HashSet<>();
    private final ChunkPool pool = new ChunkPool(this::allocate);

    @Test
    void aQueueKeepsItsOrderWhereverItsPartsLie() {
        var queue = new ByteQueue(pool, GrowthLimit.NONE);
        var plain = new ByteQueue(new ChunkPool());
        for (int round = 0; round < 300; round++) {
            long seed = random.nextLong();
            writeSome(new RespWriter(queue), new Random(seed), 3);
            writeSome(new RespWriter(plain), new Random(seed), 3);
            assertThat(queue.size()).isEqualTo(plain.size());
            long count = random.nextInt(4) == 0 ? queue.size() : random.nextLong(queue.size() / 2 + 1);
            assertThat(drain(queue, count).equals(drain(plain, count)))
                    .as("round %d", round)
                    .isTrue();
        }
        queue.clear();
        pool.blocks().trim();
        assertThat(queue.capacity()).isZero();
        assertThat(liveBlocks).isEmpty();
    }

    @Test
    void aQueueThatIsRefusedMemoryDropsAllAndTakesNoMore() {
        var queue = new ByteQueue(pool, moreBytes -> liveBlocks.size() < 4);
        for (int i = 0; i < 100; i++) {
            writeSome(new RespWriter(queue), random, 3);
        }
        pool.blocks().trim();

        assertThat(queue.isDropping()).isTrue();
        assertThat(queue.size()).isZero();
        assertThat(liveBlocks).isEmpty();
    }

    @Test
    void requestsComeOutWholeHoweverTheyAreCutAndHoweverLateTheyAreAskedFor() {
        List<List<String>> sent = Stream.generate(this::request).limit(60).toList();
        Bytes stream = Bytes.of(
                sent.stream().map(words -> Requests.encode(words).toString()).collect(Collectors.joining()));
        var decoder = new RequestDecoder(pool, GrowthLimit.NONE);
        List<List<String>> received = new ArrayList<>();
        int at = 0;
        while (at < stream.length()) {
            int end = Math.min(stream.length(), at + 1 + random.nextInt(1 << random.nextInt(17)));
            decoder.feed(stream.slice(at, end));
            at = end;
            boolean asks = at == stream.length() || (at >> 19) % 2 == 0;
            for (Request next = asks ? decoder.next() : null; next != null; next = decoder.next()) {
                List<String> words = next.words().stream().map(Bytes::toString).toList();
                assertThat(decoder.wireBytes().equals(Requests.encode(words))).isTrue();
                assertThat(next.isOffHeap() || decoder.wireBytes().length() < 200_000)
                        .isTrue();
                received.add(words);
            }
            decoder.detach();
        }
        pool.blocks().trim();

        assertThat(received.equals(sent)).isTrue();
        assertThat(liveBlocks).isEmpty();
    }

    private List<String> request() {
        boolean hasManyWords = random.nextInt(5) == 0;
        return Stream.generate(() -> word(random, hasManyWords ? 4 : 20))
                .limit(1 + random.nextInt(hasManyWords ? 40_000 : 4))
                .toList();
    }

    private static void writeSome(RespWriter writer, Random random, int depth) {
        RespWriter.DeferredHeader header = writer.deferHeader();
        int count = random.nextInt(6);
        for (int i = 0; i < count; i++) {
            if (depth > 0 && random.nextInt(3) == 0) {
                writeSome(writer, random, depth - 1);
            } else {
                writer.bulk(word(random, 19));
            }
        }
        header.array(count);
    }

    private static String word(Random random, int maxLengthBits) {
        byte[] bytes = new byte[random.nextInt(1 << random.nextInt(maxLengthBits))];
        random.nextBytes(bytes);
        return Bytes.wrap(bytes).toString();
    }

    private static Bytes drain(ByteQueue queue, long count) {
        var drained = new ByteQueue(new ChunkPool());
        queue.drainTo(drained, count);
        return drained.take();
    }

    private MemoryBlock allocate(int bytes) {
        ByteBuffer memory = ByteBuffer.allocate(bytes);
        var block = new MemoryBlock() {
            @Override
            public ByteBuffer buffer() {
                return memory;
            }

            @Override
            public void free() {
                assertThat(liveBlocks.remove(this)).as("freed once").isTrue();
            }
        };
        liveBlocks.add(block);
        return block;
    }
}
