package io.baton.store.codec;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.nio.ByteOrder;

/** Builds a listpack, which is how dumps hold a stream's nodes. */
public final class ListpackWriter {
    private static final int HEADER_BYTES = 6;
    private static final int UNKNOWN_COUNT = 0xFFFF;

    private final RdbBuffer out = new RdbBuffer().putRaw(new byte[HEADER_BYTES], 0, HEADER_BYTES);
    private int count;

    public ListpackWriter add(long integer) {
        int size = ListpackSize.encodedInteger(integer);
        if (size == 1) {
            out.putByte((int) integer);
        } else if (size == 2) {
            out.putByte(0xC0 | (int) ((integer >> 8) & 0x1F)).putByte((int) integer);
        } else {
            putLittleEndian(size == 9 ? 0xF4 : 0xF1 + size - 3, integer, size - 1);
        }
        return endElement(size);
    }

    public ListpackWriter add(Bytes element) {
        if (Decimal.isInteger(element)) {
            return add(Decimal.parse(element));
        }
        int length = element.length();
        int header = ListpackSize.stringHeader(length);
        switch (header) {
            case 1 -> out.putByte(0x80 | length);
            case 2 -> out.putByte(0xE0 | length >> 8).putByte(length);
            default -> putLittleEndian(0xF0, length, Integer.BYTES);
        }
        out.putRaw(element);
        return endElement((long) header + length);
    }

    /** Writes the listpack as a string, and gives its own memory back. */
    public void finishInto(RdbBuffer target) {
        out.putByte(0xFF);
        out.contents()
                .asBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(out.size())
                .putShort((short) Math.min(count, UNKNOWN_COUNT));
        try {
            target.putString(out.contents());
        } finally {
            out.clear();
        }
    }

    private void putLittleEndian(int marker, long value, int bytes) {
        out.putByte(marker);
        for (int i = 0; i < bytes; i++) {
            out.putByte((int) (value >> (8 * i)));
        }
    }

    /** The element's size follows it, to be read backwards. */
    private ListpackWriter endElement(long size) {
        int bytes = ListpackSize.backLength(size);
        for (int i = bytes - 1; i >= 0; i--) {
            out.putByte((int) ((size >> (7 * i)) & 0x7F) | (i == bytes - 1 ? 0 : 0x80));
        }
        count++;
        return this;
    }
}
