package io.baton.server.script;

import io.baton.protocol.Bytes;

/** Reads a format of the {@code struct} library, one field at a time. */
final class StructFormat {
    private static final int MAX_INTEGER_BYTES = 32;
    private static final int NATIVE_ALIGNMENT = 8;

    private final Bytes format;
    private final String function;
    private int at;
    private int alignment = 1;
    private boolean bigEndian;
    private char letter;
    private int size;

    StructFormat(Bytes format, String function) {
        this.format = format;
        this.function = function;
    }

    /** Moves to the next field, taking in the settings on the way. */
    boolean advance() {
        while (at < format.length() && format.at(at) != 0) {
            letter = (char) (format.at(at++) & 0xff);
            switch (letter) {
                case ' ' -> {}
                case '<', '>' -> bigEndian = letter == '>';
                case '!' -> alignment = powerOfTwo(count(NATIVE_ALIGNMENT));
                default -> {
                    size = sizeOfField();
                    return true;
                }
            }
        }
        return false;
    }

    char letter() {
        return letter;
    }

    /** In bytes; zero if the data decides. */
    int size() {
        return size;
    }

    /** The bytes that align the field when it would start at this offset. */
    int paddingAt(long offset) {
        int unit = Math.min(size, alignment);
        return size == 0 || letter == 'c' ? 0 : (int) (-offset & (unit - 1));
    }

    /** Where the byte of this significance lies within the field. */
    int placeOf(int significance) {
        return bigEndian ? size - 1 - significance : significance;
    }

    private int sizeOfField() {
        return switch (letter) {
            case 'b', 'B', 'x' -> 1;
            case 'h', 'H' -> 2;
            case 'f' -> 4;
            case 'l', 'L', 'T', 'd' -> 8;
            case 's' -> 0;
            case 'c' -> count(1);
            case 'i', 'I' -> {
                int bytes = count(4);
                if (bytes > MAX_INTEGER_BYTES) {
                    throw LuaError.of("integral size " + bytes + " is larger than limit of " + MAX_INTEGER_BYTES);
                }
                yield bytes;
            }
            default -> throw LuaError.badArgument(1, function, "invalid format option '" + letter + "'");
        };
    }

    private int count(int otherwise) {
        int start = at;
        long value = 0;
        while (at < format.length() && format.at(at) >= '0' && format.at(at) <= '9') {
            value = 10 * value + format.at(at++) - '0';
            if (value > Integer.MAX_VALUE) {
                throw LuaError.of("integral size overflow");
            }
        }
        return at == start ? otherwise : (int) value;
    }

    private static int powerOfTwo(int value) {
        if (Integer.bitCount(value) != 1) {
            throw LuaError.of("alignment " + value + " is not a power of 2");
        }
        return value;
    }
}
