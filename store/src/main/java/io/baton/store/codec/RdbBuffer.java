package io.baton.store.codec;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A piece of a dump, not yet compressed. It notes where its longer strings are, for an {@link RdbEncoder}. */
public final class RdbBuffer {
    /** A buffer is full at this size, though one string may take it beyond. */
    static final int TARGET_BYTES = 128 * 1024;

    private static final int MIN_COMPRESSED_BYTES = 21;
    private static final int MAX_INTEGER_DIGITS = 11;
    /** A buffer that a string takes beyond this moves off the heap, and is not compressed. */
    private static final int MAX_HEAP_BYTES = 3 << 19;

    private ByteBuffer bytes = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);

    /** For each string worth compressing: where its length starts, and where its bytes start and end. */
    private int[] marks = new int[3];

    private int markCount;
    private @Nullable OffHeapBlock block;

    public boolean isFull() {
        return size() >= TARGET_BYTES;
    }

    public int size() {
        return bytes.position();
    }

    /** Borrowed until the buffer changes. */
    public Bytes contents() {
        return block == null ? Bytes.wrap(array(), 0, size()) : new Bytes().point(bytes, 0, size());
    }

    /** Hands over the contents, on the heap. */
    public Bytes take() {
        Bytes copy = contents().copy();
        clear();
        return copy;
    }

    /** If so, it must be cleared to give its memory back. */
    public boolean isOffHeap() {
        return block != null;
    }

    public void clear() {
        if (block != null) {
            block.free();
            block = null;
            bytes = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
        }
        bytes.clear();
        markCount = 0;
    }

    public RdbBuffer putByte(int value) {
        room(1).put((byte) value);
        return this;
    }

    /** Little-endian, as times and scores are. */
    public RdbBuffer putLong(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    RdbBuffer putRaw(byte[] source, int offset, int length) {
        room(length).put(source, offset, length);
        return this;
    }

    public RdbBuffer putRaw(Bytes source) {
        source.copyTo(room(source.length()), size());
        bytes.position(size() + source.length());
        return this;
    }

    /** Unsigned. */
    public RdbBuffer putLength(long length) {
        ByteBuffer target = room(1 + Long.BYTES);
        if (length >>> 6 == 0) {
            target.put((byte) length);
        } else if (length >>> 14 == 0) {
            target.put((byte) (LengthCodes.LENGTH_14_BITS | length >>> 8)).put((byte) length);
        } else if (length >>> 32 == 0) {
            target.put((byte) LengthCodes.LENGTH_32_BITS).putInt(Integer.reverseBytes((int) length));
        } else {
            target.put((byte) LengthCodes.LENGTH_64_BITS).putLong(Long.reverseBytes(length));
        }
        return this;
    }

    public RdbBuffer putString(Bytes string) {
        long number = string.length() <= MAX_INTEGER_DIGITS ? Decimal.parse(string) : Decimal.INVALID;
        if (number == (byte) number) {
            room(2).put((byte) LengthCodes.INTEGER_8_BITS).put((byte) number);
        } else if (number == (short) number) {
            room(3).put((byte) LengthCodes.INTEGER_16_BITS).putShort((short) number);
        } else if (number == (int) number) {
            room(5).put((byte) LengthCodes.INTEGER_32_BITS).putInt((int) number);
        } else {
            int start = size();
            putLength(string.length()).putRaw(string);
            if (string.length() >= MIN_COMPRESSED_BYTES) {
                mark(start, size() - string.length(), size());
            }
        }
        return this;
    }

    byte[] array() {
        return bytes.array();
    }

    int[] marks() {
        return marks;
    }

    int markCount() {
        return markCount;
    }

    private void mark(int lengthStart, int start, int end) {
        if (markCount == marks.length) {
            marks = Arrays.copyOf(marks, 2 * markCount);
        }
        marks[markCount++] = lengthStart;
        marks[markCount++] = start;
        marks[markCount++] = end;
    }

    private ByteBuffer room(int count) {
        if (count > bytes.remaining()) {
            grow((long) size() + count);
        }
        return bytes;
    }

    private void grow(long neededBytes) {
        if (neededBytes <= MAX_HEAP_BYTES) {
            bytes = ByteBuffer.allocate((int) neededBytes + size())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(bytes.flip());
            return;
        }
        var larger = new OffHeapBlock((int) Math.min(Integer.MAX_VALUE - 8, neededBytes + size() / 4 + TARGET_BYTES));
        bytes = larger.buffer().put(bytes.flip());
        if (block != null) {
            block.free();
        }
        block = larger;
    }
}
