package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReplyDecoderTest {
    private final ReplyDecoder decoder = new ReplyDecoder(100);

    @Test
    void repliesSurvivePiecesOfEveryLength() {
        String stream = "\n\n+OK\r\n-ERR no\r\n\n*3\r\n:-7\r\n*1\r\n$3\r\n\n\r\n\r\n$-1\r\n*0\r\n*-1\r\n";
        Reply nested = new Reply.Array(List.of(new Reply.Bulk("\n\r\n")));
        for (int length : IntStream.rangeClosed(1, stream.length()).toArray()) {
            assertThat(decode(stream, length))
                    .containsExactly(
                            new Reply.Status("OK"),
                            new Reply.Failure("ERR no"),
                            new Reply.Array(List.of(new Reply.Numeric(-7), nested, new Reply.Nil())),
                            new Reply.Array(List.of()),
                            new Reply.Nil());
        }
    }

    @Test
    void handsOverWhatFollowsAReply() {
        decoder.feed(Bytes.of("+CONTINUE\r\n*1\r\n$4\r\nPI"));

        assertThat(decoder.next()).isEqualTo(new Reply.Status("CONTINUE"));
        assertThat(decoder.takeRemainder()).hasToString("*1\r\n$4\r\nPI");
        assertThat(decoder.next()).isNull();
    }

    static Stream<String> unacceptable() {
        return Stream.of(
                "HTTP/1.1 400\r\n",
                "\r\n",
                ":x\r\n",
                "$101\r\n",
                "$9223372036854775807\r\n",
                "$1\r\nabc\r\n",
                "+OK\rX+OK\r\n",
                "+" + "x".repeat(200),
                "*1000\r\n" + ":1\r\n".repeat(30),
                "*1\r\n".repeat(9));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("unacceptable")
    void refusesMalformedOrOversizedReplies(String stream) {
        assertThatThrownBy(() -> decode(stream, 1)).isInstanceOf(ProtocolException.class);
    }

    private List<Reply> decode(String stream, int pieceLength) {
        List<Reply> replies = new ArrayList<>();
        Wire.deliver(stream, () -> pieceLength, piece -> {
            decoder.feed(piece);
            Stream.generate(decoder::next).takeWhile(Objects::nonNull).forEach(replies::add);
        });
        return replies;
    }
}
