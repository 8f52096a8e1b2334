package io.baton.server.type;

import io.baton.net.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Several byte strings as one: each with its length before it, seven bits to a byte. */
final class WordList {
    private WordList() {}

    static Bytes pack(List<Bytes> words) {
        long size = 0;
        for (Bytes word : words) {
            size += word.length() + 5L;
        }
        ByteBuffer packed = ByteBuffer.allocate(Math.toIntExact(size));
        for (Bytes word : words) {
            int rest = word.length();
            for (; rest > 0x7F; rest >>>= 7) {
                packed.put((byte) (rest | 0x80));
            }
            packed.put((byte) rest).put(word.array(), word.offset(), word.length());
        }
        return Bytes.wrap(packed.array(), 0, packed.position());
    }

    /** Views of the same bytes. */
    static List<Bytes> unpack(Bytes packed) {
        List<Bytes> words = new ArrayList<>();
        int at = 0;
        while (at < packed.length()) {
            int length = 0;
            int shift = 0;
            do {
                length |= (packed.at(at) & 0x7F) << shift;
                shift += 7;
            } while (packed.at(at++) < 0);
            words.add(packed.slice(at, at + length));
            at += length;
        }
        return words;
    }
}
