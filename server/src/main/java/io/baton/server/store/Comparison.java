package io.baton.server.store;

import io.baton.net.Bytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Compares bytes in the arena with bytes on the heap, where they lie. */
final class Comparison {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Comparison() {}

    /** Unsigned and lexicographic: negative if the stored bytes come first. */
    static int compare(ByteBuffer stored, int offset, int length, Bytes other) {
        byte[] array = other.array();
        int start = other.offset();
        int common = Math.min(length, other.length());
        int at = 0;
        while (at + Long.BYTES <= common && stored.getLong(offset + at) == (long) LONGS.get(array, start + at)) {
            at += Long.BYTES;
        }
        for (; at < common; at++) {
            int difference = (stored.get(offset + at) & 0xFF) - (array[start + at] & 0xFF);
            if (difference != 0) {
                return difference;
            }
        }
        return length - other.length();
    }

    static boolean equal(ByteBuffer stored, int offset, int length, Bytes other) {
        return length == other.length() && compare(stored, offset, length, other) == 0;
    }
}
