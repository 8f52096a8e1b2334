package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/** Decodes MessagePack onto the Lua stack. */
final class MessagePackReader {
    private static final int MAX_DEPTH = 1000;

    private final LuaStack stack;
    private final ByteBuffer input;
    private int depth;

    MessagePackReader(LuaStack stack, ByteBuffer input) {
        this.stack = stack;
        this.input = input;
    }

    void pushNext() {
        if (++depth > MAX_DEPTH || !stack.reserve(4)) {
            throw LuaError.of(
                    "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
        }
        int tag = (int) unsigned(1);
        switch (tag >> 4) {
            case 0x8 -> pushMap(tag & 0xf);
            case 0x9 -> pushArray(tag & 0xf);
            case 0xa, 0xb -> pushString(tag & 0x1f);
            case 0xc, 0xd -> pushTagged(tag);
            default -> stack.push((byte) tag);
        }
        depth--;
    }

    private void pushTagged(int tag) {
        switch (tag) {
            case 0xc0 -> stack.pushNil();
            case 0xc2, 0xc3 -> stack.push(tag == 0xc3);
            case 0xca -> stack.push(Float.intBitsToFloat((int) unsigned(Float.BYTES)));
            case 0xcb -> stack.push(Double.longBitsToDouble(unsigned(Double.BYTES)));
            case 0xcc, 0xcd, 0xce, 0xcf -> stack.push((double) unsigned(1 << (tag - 0xcc)));
            case 0xd0, 0xd1, 0xd2, 0xd3 -> stack.push((double) signed(1 << (tag - 0xd0)));
            case 0xd9, 0xda, 0xdb -> pushString(unsigned(1 << (tag - 0xd9)));
            case 0xdc, 0xdd -> pushArray(unsigned(2 << (tag - 0xdc)));
            case 0xde, 0xdf -> pushMap(unsigned(2 << (tag - 0xde)));
            default -> throw LuaError.of("Bad data format in input.");
        }
    }

    private void pushString(long length) {
        require(length);
        stack.push(Bytes.wrap(input.array(), input.arrayOffset() + input.position(), (int) length));
        input.position(input.position() + (int) length);
    }

    private void pushArray(long length) {
        stack.pushTable(0, 0);
        for (long i = 1; i <= length; i++) {
            pushNext();
            stack.setElement((int) i);
        }
    }

    private void pushMap(long pairs) {
        stack.pushTable(0, 0);
        for (long i = 0; i < pairs; i++) {
            pushNext();
            pushNext();
            stack.setPair();
        }
    }

    private long signed(int bytes) {
        int unusedBits = Long.SIZE - 8 * bytes;
        return unsigned(bytes) << unusedBits >> unusedBits;
    }

    private long unsigned(int bytes) {
        require(bytes);
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value = (value << 8) | (input.get() & 0xff);
        }
        return value;
    }

    private void require(long bytes) {
        if (bytes > input.remaining()) {
            throw LuaError.of("Missing bytes in input.");
        }
    }
}
