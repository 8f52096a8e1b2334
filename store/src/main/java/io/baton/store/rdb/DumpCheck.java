package io.baton.store.rdb;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.store.codec.Crc64;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Checks a dump's signature and checksum as its bytes pass by, without loading it. */
public final class DumpCheck {
    private final ByteBuffer header = ByteBuffer.allocate(RdbFormat.HEADER_BYTES);
    /** The last eight bytes, which are no part of the sum unless more follow. */
    private final ByteBuffer tail = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);

    private long computed;

    public void update(byte[] piece, int length) {
        header.put(piece, 0, Math.min(length, header.remaining()));
        int kept = Math.min(length, Long.BYTES);
        int displaced = Math.max(0, kept - tail.remaining());
        computed = Crc64.update(computed, tail.array(), 0, displaced);
        computed = Crc64.update(computed, piece, 0, length - kept);
        tail.flip().position(displaced).compact().put(piece, length - kept, kept);
    }

    /** Call it after the last piece. */
    public void verify(boolean verifiesChecksum) throws IOException {
        int version = RdbReader.versionOf(new String(header.array(), ISO_8859_1));
        if (version >= RdbFormat.FIRST_VERSION_WITH_CHECKSUM && verifiesChecksum) {
            RdbReader.requireChecksum(tail.getLong(0), computed);
        }
    }
}
