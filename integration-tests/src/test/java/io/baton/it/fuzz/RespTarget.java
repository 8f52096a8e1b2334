package io.baton.it.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** Both decoders give the same messages, or the same refusal, wherever their input is split. */
public final class RespTarget {
    private static final String REFUSED = "refused";

    private RespTarget() {}

    /** The first byte is the size of the pieces. */
    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length < 2) {
            return;
        }
        Bytes stream = Bytes.wrap(input, 1, input.length - 1);
        int pieceBytes = 1 + (input[0] & 0x1F);
        assertThat(requests(stream, pieceBytes)).isEqualTo(requests(stream, stream.length()));
        assertThat(replies(stream, pieceBytes)).isEqualTo(replies(stream, stream.length()));
    }

    private static List<Object> requests(Bytes stream, int pieceBytes) {
        var decoder = new RequestDecoder();
        return decode(stream, pieceBytes, (piece, messages) -> {
            decoder.feed(piece);
            for (Request request = decoder.next(); request != null; request = decoder.next()) {
                messages.add(request.copy().words());
                messages.add(decoder.wireBytes().copy());
            }
            decoder.detach();
        });
    }

    private static List<Object> replies(Bytes stream, int pieceBytes) {
        var decoder = new ReplyDecoder(1 << 20);
        return decode(stream, pieceBytes, (piece, messages) -> {
            decoder.feed(piece);
            for (Reply reply = decoder.next(); reply != null; reply = decoder.next()) {
                messages.add(reply);
            }
        });
    }

    private static List<Object> decode(Bytes stream, int pieceBytes, BiConsumer<Bytes, List<Object>> decoder) {
        List<Object> messages = new ArrayList<>();
        try {
            for (int at = 0; at < stream.length(); at += pieceBytes) {
                Bytes piece = stream.slice(at, Math.min(stream.length(), at + pieceBytes))
                        .copy();
                decoder.accept(piece, messages);
                // A link reuses its buffer.
                Arrays.fill(piece.array(), (byte) '?');
            }
        } catch (ProtocolException refusal) {
            messages.add(REFUSED);
        }
        return messages;
    }
}
