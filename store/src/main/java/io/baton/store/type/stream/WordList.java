package io.baton.store.type.stream;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Several byte strings as one: each with its length before it, seven bits to a byte. */
final class WordList {
    private static final int MAX_HEAP_BYTES = 256 * 1024;

    private WordList() {}

    /** Lends the packed words to the consumer. A long list lies off the heap meanwhile. */
    static void pack(List<Bytes> words, Consumer<Bytes> consumer) {
        long size = 0;
        for (int i = 0; i < words.size(); i++) {
            size += words.get(i).length() + 5L;
        }
        if (size <= MAX_HEAP_BYTES) {
            ByteBuffer packed = ByteBuffer.allocate((int) size);
            consumer.accept(Bytes.wrap(packed.array(), 0, write(words, packed)));
            return;
        }
        var block = new OffHeapBlock(Math.toIntExact(size));
        try {
            consumer.accept(new Bytes().point(block.buffer(), 0, write(words, block.buffer())));
        } finally {
            block.free();
        }
    }

    /** Returns the length. */
    private static int write(List<Bytes> words, ByteBuffer packed) {
        int end = 0;
        for (int i = 0; i < words.size(); i++) {
            Bytes word = words.get(i);
            int rest = word.length();
            for (; rest > 0x7F; rest >>>= 7) {
                packed.put(end++, (byte) (rest | 0x80));
            }
            packed.put(end++, (byte) rest);
            word.copyTo(packed, end);
            end += word.length();
        }
        return end;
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
