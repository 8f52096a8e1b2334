package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RespWriterTest {
    private final ChunkPool pool = new ChunkPool();
    private final ByteQueue queue = new ByteQueue(pool);
    private final RespWriter writer = new RespWriter(queue);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false | $-1 *-1 :1 $3 1.5 $2 12 $2 hi *4 *2 *3 *2
            true  | _ _ #t ,1.5 (12 =6 txt:hi %2 ~2 >3 %1
            """)
    void typesTakeTheFormOfTheProtocol(boolean resp3, String lines) {
        writer.useResp3(resp3);

        writer.nil().nilArray().bool(true).floating("1.5").bigNumber("12").verbatim("hi");
        writer.map(2).set(2).push(3).deferHeader().map(1);

        assertThat(queue.take()).hasToString(lines.replace(" ", "\r\n") + "\r\n");
    }

    @Test
    void textCannotStartAReplyOfItsOwn() {
        writer.error("ERR a\r\n+OK");

        assertThat(queue.take()).hasToString("-ERR a  +OK\r\n");
    }

    @Test
    void deferredHeadersLandInPlaceWhateverIsDrainedOrRecycled() {
        var random = new Random(1);
        var sent = new ByteQueue(pool);
        var expected = new StringBuilder();
        for (int i = 0; i < 500; i++) {
            expected.append(writeAny(random, 3));
            assertThat(queue.size() + sent.size()).isEqualTo(expected.length());
            queue.drainTo(sent, random.nextBoolean() ? queue.size() : random.nextLong(queue.size() + 1));
        }
        queue.drainTo(sent, queue.size());

        assertThat(sent.take()).hasToString(expected.toString());
    }

    /** Returns what it should have written. */
    private String writeAny(Random random, int depth) {
        switch (random.nextInt(depth > 0 ? 5 : 3)) {
            case 0 -> {
                long number = random.nextLong() >> random.nextInt(64);
                writer.integer(number);
                return ":" + number + "\r\n";
            }
            case 1, 2 -> {
                String text = Wire.awkwardText(random);
                if (random.nextBoolean()) {
                    writer.bulk(text);
                } else {
                    writer.bulk(ByteBuffer.wrap(Bytes.of("?" + text).array()), 1, text.length());
                }
                return "$" + text.length() + "\r\n" + text + "\r\n";
            }
            default -> {
                RespWriter.DeferredHeader header = writer.deferHeader();
                int size = random.nextInt(4);
                String elements = Stream.generate(() -> writeAny(random, depth - 1))
                        .limit(size)
                        .collect(Collectors.joining());
                header.array(size);
                return "*" + size + "\r\n" + elements;
            }
        }
    }
}
