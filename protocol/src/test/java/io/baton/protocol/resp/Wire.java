package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;

/** Delivers a stream as a link does: in pieces, each only on loan. */
final class Wire {
    private Wire() {}

    static void deliver(String stream, IntSupplier pieceLength, Consumer<Bytes> receiver) {
        for (int at = 0; at < stream.length(); ) {
            int end = Math.min(stream.length(), at + pieceLength.getAsInt());
            Bytes padded = Bytes.of("??" + stream.substring(at, end) + "??");
            receiver.accept(padded.slice(2, padded.length() - 2));
            Arrays.fill(padded.array(), (byte) '!');
            at = end;
        }
    }

    /** Mostly short, sometimes longer than any buffer's first size, and full of the protocol's own bytes. */
    static String awkwardText(Random random) {
        String alphabet = "\r\n$*+0a\0\u00ff";
        return random.ints(random.nextInt(random.nextInt(20) == 0 ? 20_000 : 10), 0, alphabet.length())
                .mapToObj(index -> alphabet.substring(index, index + 1))
                .collect(Collectors.joining());
    }
}
