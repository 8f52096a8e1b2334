package io.baton.store.codec;

import io.baton.protocol.Bytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The checksum of dumps: CRC-64 with the Jones polynomial, reflected, eight bytes at a step. */
public final class Crc64 {
    private static final long POLYNOMIAL = Long.reverse(0xad93d23594c935a9L);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long[] TABLE = buildTable();

    private Crc64() {}

    public static long update(long initial, Bytes bytes) {
        long[] crc = {initial};
        bytes.inPieces(piece -> crc[0] = update(crc[0], piece.array(), piece.offset(), piece.length()));
        return crc[0];
    }

    public static long update(long initial, byte[] bytes, int offset, int length) {
        long crc = initial;
        int at = offset;
        for (; at + Long.BYTES <= offset + length; at += Long.BYTES) {
            long word = crc ^ (long) LONGS.get(bytes, at);
            crc = 0;
            for (int i = 0; i < Long.BYTES; i++) {
                crc ^= TABLE[(7 - i) << 8 | (int) ((word >>> (8 * i)) & 0xFF)];
            }
        }
        for (; at < offset + length; at++) {
            crc = TABLE[(int) (crc ^ bytes[at]) & 0xFF] ^ (crc >>> 8);
        }
        return crc;
    }

    /** Row n holds the checksum of each byte followed by n zeros. */
    private static long[] buildTable() {
        long[] table = new long[Long.BYTES << 8];
        for (int i = 0; i < table.length; i++) {
            long crc = i < 256 ? i : table[i - 256];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc >>> 1) ^ (POLYNOMIAL & -(crc & 1));
            }
            table[i] = crc;
        }
        return table;
    }
}
