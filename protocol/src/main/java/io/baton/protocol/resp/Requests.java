package io.baton.protocol.resp;

import io.baton.protocol.ByteSink;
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

    /** Writes the words straight to the sink, since they may be large. */
    public static void write(Request request, ByteSink sink) {
        Bytes lineEnd = Bytes.of("\r\n");
        sink.write(Bytes.of("*" + request.size() + "\r\n"));
        for (int i = 0; i < request.size(); i++) {
            Bytes word = request.get(i);
            sink.write(Bytes.of("$" + word.length() + "\r\n"));
            sink.write(word);
            sink.write(lineEnd);
        }
    }
}
