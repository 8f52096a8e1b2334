package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Several byte strings as one: each with its length before it, seven bits to a byte. */
final class WordList {
    private WordList() {}

    static Bytes pack(List<Bytes> words) {
        long size = 0;
        for (int i = 0; i < words.size(); i++) {
            size += words.get(i).length() + 5L;
        }
        byte[] packed = new byte[Math.toIntExact(size)];
        int end = 0;
        for (int i = 0; i < words.size(); i++) {
            Bytes word = words.get(i);
            int rest = word.length();
            for (; rest > 0x7F; rest >>>= 7) {
                packed[end++] = (byte) (rest | 0x80);
            }
            packed[end++] = (byte) rest;
            System.arraycopy(word.array(), word.offset(), packed, end, word.length());
            end += word.length();
        }
        return Bytes.wrap(packed, 0, end);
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
