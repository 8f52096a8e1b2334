package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/** A reusable place on the heap for bytes that are read from the arena. */
final class ScratchBuffer {
    private static final int KEPT_BYTES = 16 * 1024;

    private final Bytes view = new Bytes();
    private byte[] array = new byte[64];

    /** Valid until the next call. A block of its own is lent where it lies, since it outlasts the command. */
    Bytes copyOf(ByteBuffer source, int offset, int length) {
        if (length > SizeClass.MAX_BLOCK_BYTES) {
            return new Bytes().point(source, offset, length);
        }
        if (length > KEPT_BYTES) {
            byte[] large = new byte[length];
            source.get(offset, large);
            return Bytes.wrap(large);
        }
        if (length > array.length) {
            array = new byte[2 * Integer.highestOneBit(length)];
        }
        source.get(offset, array, 0, length);
        return view.point(array, 0, length);
    }
}
