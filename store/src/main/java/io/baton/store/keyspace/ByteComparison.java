package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hasher64;
import io.baton.protocol.Bytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Compares and hashes bytes, in the arena or elsewhere, without copying them whole. */
final class ByteComparison {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ByteComparison() {}

    /** Unsigned and lexicographic: negative if the stored bytes come first. */
    static int compare(ByteBuffer stored, int offset, int length, Bytes other) {
        if (other.isOffHeap()) {
            return new Bytes().point(stored, offset, length).compareTo(other);
        }
        byte[] array = other.array();
        int start = other.offset();
        int common = Math.min(length, other.length());
        int at = 0;
        while (at + Long.BYTES <= common && stored.getLong(offset + at) == wordAt(other, at)) {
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
        if (length != other.length()) {
            return false;
        }
        if (other.isOffHeap()) {
            return compare(stored, offset, length, other) == 0;
        }
        // Names tend to share their beginning, so the end tells them apart sooner.
        int at = length - Long.BYTES;
        for (; at > 0; at -= Long.BYTES) {
            if (stored.getLong(offset + at) != wordAt(other, at)) {
                return false;
            }
        }
        return length < Long.BYTES
                ? compare(stored, offset, length, other) == 0
                : stored.getLong(offset) == wordAt(other, 0);
    }

    static long hash(Hasher64 hasher, Bytes bytes) {
        if (!bytes.isOffHeap()) {
            return hasher.hashBytesToLong(bytes.array(), bytes.offset(), bytes.length());
        }
        HashStream64 stream = hasher.hashStream();
        bytes.inPieces(piece -> stream.putBytes(piece.array(), piece.offset(), piece.length()));
        return stream.getAsLong();
    }

    private static long wordAt(Bytes bytes, int at) {
        return (long) LONGS.get(bytes.array(), bytes.offset() + at);
    }
}
