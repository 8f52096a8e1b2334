package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Encodes the occasional command that one node sends another. Hot paths use a {@link RespWriter}. */
public final class Requests {
    private Requests() {}

    public static Bytes encode(String... words) {
        return encode(List.of(words));
    }

    public static Bytes encode(List<String> words) {
        var text = new StringBuilder("*").append(words.size()).append("\r\n");
        for (String word : words) {
            text.append('$').append(word.length()).append("\r\n").append(word).append("\r\n");
        }
        return Bytes.of(text.toString());
    }

    /** The encoding in pieces, among which the words are not copied, since they may be large. */
    public static List<Bytes> pieces(Request request) {
        Bytes lineEnd = Bytes.of("\r\n");
        List<Bytes> pieces = new ArrayList<>(List.of(Bytes.of("*" + request.size() + "\r\n")));
        for (Bytes word : request.words()) {
            pieces.add(Bytes.of("$" + word.length() + "\r\n"));
            pieces.add(word);
            pieces.add(lineEnd);
        }
        return pieces;
    }
}
