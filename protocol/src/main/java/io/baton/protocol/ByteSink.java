package io.baton.protocol;

import java.nio.ByteBuffer;

/** Takes a copy of the bytes that it is given. */
public interface ByteSink {
    void write(byte[] source, int offset, int length);

    /** Leaves the buffer's position and limit alone. */
    void write(ByteBuffer source, int offset, int length);

    default void write(Bytes bytes) {
        bytes.writeTo(this);
    }
}
