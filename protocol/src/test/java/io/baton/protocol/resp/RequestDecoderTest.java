package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RequestDecoderTest {
    private final RequestDecoder decoder = new RequestDecoder();
    private final StringBuilder wireBytes = new StringBuilder();

    @Test
    void requestsSurvivePiecesOfEveryLength() {
        String stream = "*2\r\n$3\r\nGET\r\n$2\r\n\r\n\r\n" + "SET k \"a b\"\r\n" + "\r\n" + "*0\r\n" + "*-1\r\n"
                + "PING\n" + "*1\r\n$0\r\n\r\n";
        for (int length : IntStream.rangeClosed(1, stream.length()).toArray()) {
            assertThat(decode(stream, () -> length))
                    .containsExactly(
                            List.of("GET", "\r\n"),
                            List.of("SET", "k", "a b"),
                            List.of(),
                            List.of(),
                            List.of(),
                            List.of("PING"),
                            List.of(""));
        }
    }

    @Test
    void randomPipelinesComeBackWordForWordAndByteForByte() {
        var random = new Random(1);
        List<List<String>> sent = Stream.generate(() -> Stream.generate(() -> Wire.awkwardText(random))
                        .limit(1 + random.nextInt(20))
                        .toList())
                .limit(300)
                .toList();
        String stream =
                sent.stream().map(words -> Requests.encode(words).toString()).collect(Collectors.joining());

        assertThat(decode(stream, () -> 1 + random.nextInt(1 << random.nextInt(16))))
                .isEqualTo(sent);
        assertThat(wireBytes).hasToString(stream);
        assertThat(decoder.bufferedBytes()).isZero();
    }

    @Test
    void offsetsChangeNothingWhateverTheInput() {
        var random = new Random(2);
        String clean =
                Requests.encode("SET", "key", "*1\r\n$1\r\nx\r\n").toString().repeat(3) + "*1\r\n$0\r\n\r\n";
        for (int round = 0; round < 20_000; round++) {
            var stream = new StringBuilder(clean);
            stream.insert(random.nextInt(clean.length()), "*$019-\r\n ".charAt(random.nextInt(9)));
            int pieceLength = 1 + random.nextInt(clean.length());

            assertThat(outcome(stream.toString(), pieceLength, true))
                    .isEqualTo(outcome(stream.toString(), pieceLength, false));
        }
    }

    @Test
    void previewShowsEachWaitingRequestsFirstArgumentOnce() {
        List<String> keys = IntStream.range(0, 100).mapToObj(i -> "key" + i).toList();
        Bytes stream = Bytes.of(keys.stream()
                .map(key -> Requests.encode("GET", key).toString() + Requests.encode("PING"))
                .collect(Collectors.joining()));
        List<String> shown = new ArrayList<>();

        decoder.feed(stream, RequestOffsets.of(stream));
        do {
            if (decoder.hasUnseenRequests()) {
                decoder.preview(key -> shown.add(key.toString()));
            }
        } while (decoder.next() != null);

        assertThat(shown).isEqualTo(keys);
    }

    @Test
    void requestsThatAreLeftWaitingOutliveTheLoan() {
        List<String> taken = new ArrayList<>();
        Wire.deliver("A\nB\nC\nD\nE\nF\n", () -> 4, piece -> {
            decoder.feed(piece);
            taken.add(decoder.next().toString());
            decoder.detach();
        });
        Stream.generate(decoder::next).takeWhile(Objects::nonNull).forEach(request -> taken.add(request.toString()));

        assertThat(taken).containsExactly("[A]", "[B]", "[C]", "[D]", "[E]", "[F]");
    }

    static Stream<Arguments> malformed() {
        String endless = "1".repeat(70_000);
        return Stream.of(
                Arguments.of("*x\r\n", "invalid multibulk length"),
                Arguments.of("*\r\n", "invalid multibulk length"),
                Arguments.of("*2147483648\r\n", "invalid multibulk length"),
                Arguments.of("*1\r\n:1\r\n", "expected '$', got ':'"),
                Arguments.of("*1\r\n$-1\r\n", "invalid bulk length"),
                Arguments.of("*1\r\n$01\r\n", "invalid bulk length"),
                Arguments.of("*1\r\n$1001\r\n", "invalid bulk length"),
                Arguments.of("GET \"key\r\n", "unbalanced quotes in request"),
                Arguments.of(endless, "too big inline request"),
                Arguments.of("*" + endless, "too big mbulk count string"),
                Arguments.of("*1\r\n$" + endless, "too big bulk count string"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("malformed")
    void malformedInputGetsRedisError(String stream, String error) {
        decoder.limit(1000, true);

        assertThatThrownBy(() -> decode(stream, () -> 3))
                .isInstanceOf(ProtocolException.class)
                .hasMessage("Protocol error: " + error);
    }

    @ParameterizedTest
    @CsvSource({"*11,unauthenticated multibulk length", "*1;$16385,unauthenticated bulk length"})
    void strangersAreHeldToSmallRequests(String lines, String error) {
        decoder.limit(Long.MAX_VALUE, false);

        assertThatThrownBy(() -> decode(lines.replace(";", "\r\n") + "\r\n", () -> 1))
                .hasMessage("Protocol error: " + error);
    }

    @Test
    void declaredLengthsAllocateNothing() {
        assertThat(decode("*2000000000\r\n$500000000\r\nabc", () -> 5)).isEmpty();
        assertThat(decoder.bufferCapacity()).isLessThan(1024);
    }

    @Test
    void largeBufferIsReleasedAfterItsRequest() {
        assertThat(decode(Requests.encode("x".repeat(1 << 20)).toString(), () -> 1 << 16))
                .hasSize(1);
        assertThat(decoder.bufferCapacity()).isLessThan(1024);
    }

    private static List<String> outcome(String stream, int pieceLength, boolean withOffsets) {
        var reader = new RequestDecoder();
        // With a limit below the longest word that the scan takes, the decoder uses no offsets.
        reader.limit(RequestOffsets.MAX_WORD_LENGTH - (withOffsets ? 0 : 1), true);
        List<String> seen = new ArrayList<>();
        try {
            Wire.deliver(stream, () -> pieceLength, piece -> {
                reader.feed(piece, RequestOffsets.of(piece));
                for (Request request = reader.next(); request != null; request = reader.next()) {
                    seen.add(request + " from " + reader.wireBytes());
                }
                reader.detach();
            });
        } catch (ProtocolException malformed) {
            seen.add(malformed.getMessage());
        }
        return seen;
    }

    private List<List<String>> decode(String stream, IntSupplier pieceLength) {
        List<List<String>> requests = new ArrayList<>();
        Wire.deliver(stream, pieceLength, piece -> {
            decoder.feed(piece);
            for (Request request = decoder.next(); request != null; request = decoder.next()) {
                requests.add(request.words().stream().map(Bytes::toString).toList());
                wireBytes.append(decoder.wireBytes());
            }
            decoder.detach();
        });
        return requests;
    }
}
