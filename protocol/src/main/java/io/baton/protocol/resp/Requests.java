package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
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
}
