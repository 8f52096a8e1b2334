package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.io.ByteArrayOutputStream;

/** Encodes Lua values as MessagePack, each in its shortest form. What has no form there becomes nil. */
final class MessagePackWriter {
    /** Deeper tables become nil, which also ends a cycle. */
    private static final int MAX_DEPTH = 16;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final LuaStack stack;
    private final long maxBytes;

    MessagePackWriter(LuaStack stack, long maxBytes) {
        this.stack = stack;
        this.maxBytes = maxBytes;
    }

    Bytes result() {
        return Bytes.wrap(out.toByteArray());
    }

    void write(int index, int depth) {
        if (out.size() > maxBytes || !stack.reserve(4)) {
            throw LuaError.of("not enough memory");
        }
        LuaType type = stack.type(index);
        switch (type == LuaType.TABLE && depth == MAX_DEPTH ? LuaType.NIL : type) {
            case BOOLEAN -> out.write(stack.bool(index) ? 0xc3 : 0xc2);
            case NUMBER -> writeNumber(stack.number(index));
            case STRING -> writeString(stack.bytes(index));
            case TABLE -> writeTable(index, depth);
            default -> out.write(0xc0);
        }
    }

    private void writeNumber(double number) {
        if (number == Math.rint(number) && number >= -0x1p63 && number < 0x1p63) {
            writeInteger((long) number);
        } else if ((float) number == number) {
            put(0xca, Float.floatToRawIntBits((float) number), Float.BYTES);
        } else {
            put(0xcb, Double.doubleToRawLongBits(number), Double.BYTES);
        }
    }

    private void writeInteger(long value) {
        if (value >= -32 && value < 128) {
            out.write((int) value);
            return;
        }
        int bits = Long.SIZE - Long.numberOfLeadingZeros(value < 0 ? ~value << 1 : value);
        int sizeClass = bits <= 8 ? 0 : bits <= 16 ? 1 : bits <= 32 ? 2 : 3;
        put((value < 0 ? 0xd0 : 0xcc) + sizeClass, value, 1 << sizeClass);
    }

    private void writeString(Bytes text) {
        if (text.length() < 32) {
            out.write(0xa0 + text.length());
        } else if (text.length() < 256) {
            put(0xd9, text.length(), 1);
        } else {
            putLength(0xda, text.length());
        }
        out.write(text.array(), text.offset(), text.length());
    }

    private void writeTable(int table, int depth) {
        TableShape shape = TableShape.of(stack, table);
        boolean isArray = shape.highestIndex() == shape.entries();
        if (shape.entries() < 16) {
            out.write((isArray ? 0x90 : 0x80) + shape.entries());
        } else {
            putLength(isArray ? 0xdc : 0xde, shape.entries());
        }
        int top = stack.size();
        if (isArray) {
            for (int i = 1; i <= shape.entries(); i++) {
                stack.pushElement(table, i);
                write(top + 1, depth + 1);
                stack.pop(1);
            }
            return;
        }
        for (stack.pushNil(); stack.next(table); stack.pop(1)) {
            write(top + 1, depth + 1);
            write(top + 2, depth + 1);
        }
    }

    /** The tag for 32 bits follows the one for 16. */
    private void putLength(int tagFor16Bits, int length) {
        put(length < 1 << 16 ? tagFor16Bits : tagFor16Bits + 1, length, length < 1 << 16 ? 2 : 4);
    }

    private void put(int tag, long value, int bytes) {
        out.write(tag);
        for (int i = bytes - 1; i >= 0; i--) {
            out.write((int) (value >>> (8 * i)));
        }
    }
}
