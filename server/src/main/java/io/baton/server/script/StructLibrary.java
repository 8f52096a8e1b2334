package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.io.ByteArrayOutputStream;

/** {@code struct}: values to and from the bytes of a C structure, with the sizes of a 64-bit little-endian machine. */
final class StructLibrary {
    private StructLibrary() {}

    static void exportTo(LibraryTable struct) {
        struct.function("pack", StructLibrary::pack);
        struct.function("unpack", StructLibrary::unpack);
        struct.function("size", StructLibrary::size);
    }

    private static int pack(LuaStack stack) {
        var field = new StructFormat(stack.textArgument(1, "pack"), "pack");
        var out = new ByteArrayOutputStream();
        // The library counts a missing argument as nil.
        stack.pushNil();
        for (int argument = 2; field.advance(); ) {
            out.writeBytes(new byte[field.paddingAt(out.size())]);
            switch (field.letter()) {
                case 'x' -> out.write(0);
                case 'c', 's' -> packText(field, stack.textArgument(argument++, "pack"), argument, out);
                default -> packNumber(field, stack.numberArgument(argument++, "pack"), out);
            }
        }
        stack.push(Bytes.wrap(out.toByteArray()));
        return 1;
    }

    private static void packText(StructFormat field, Bytes text, int blamedArgument, ByteArrayOutputStream out) {
        if (text.length() < field.size()) {
            throw LuaError.badArgument(blamedArgument, "pack", "string too short");
        }
        out.write(text.array(), text.offset(), field.size() == 0 ? text.length() : field.size());
        if (field.letter() == 's') {
            out.write(0);
        }
    }

    private static void packNumber(StructFormat field, double number, ByteArrayOutputStream out) {
        long bits = switch (field.letter()) {
            case 'f' -> Float.floatToRawIntBits((float) number);
            case 'd' -> Double.doubleToRawLongBits(number);
            default -> number >= 0x1p63 ? (long) (number - 0x1p64) : (long) number;
        };
        byte[] bytes = new byte[field.size()];
        for (int i = 0; i < Math.min(bytes.length, Long.BYTES); i++) {
            bytes[field.placeOf(i)] = (byte) (bits >>> (8 * i));
        }
        out.writeBytes(bytes);
    }

    private static int unpack(LuaStack stack) {
        var field = new StructFormat(stack.textArgument(1, "unpack"), "unpack");
        Bytes data = stack.textArgument(2, "unpack");
        long at = stack.isAbsent(3) ? 0 : (long) stack.numberArgument(3, "unpack") - 1;
        if (at < 0) {
            throw LuaError.badArgument(3, "unpack", "offset must be 1 or greater");
        }
        stack.truncate(0);
        while (field.advance()) {
            at += field.paddingAt(at);
            Bytes bytes = take(data, at, field.size());
            if (!stack.reserve(3)) {
                throw LuaError.of("stack overflow (too many results)");
            }
            if (field.letter() == 's') {
                bytes = upToZero(data, (int) at);
                at++;
            } else if (field.letter() == 'c' && field.size() == 0) {
                bytes = take(data, at, popLength(stack));
            }
            at += bytes.length();
            switch (field.letter()) {
                case 'x' -> {}
                case 'c', 's' -> stack.push(bytes);
                default -> stack.push(numberIn(bytes, field));
            }
        }
        stack.push((double) (at + 1));
        return stack.size();
    }

    private static Bytes take(Bytes data, long at, long length) {
        if (length < 0 || length > data.length() - at) {
            throw LuaError.badArgument(2, "unpack", "data string too short");
        }
        return data.slice((int) at, (int) (at + length));
    }

    private static Bytes upToZero(Bytes data, int start) {
        for (int end = start; end < data.length(); end++) {
            if (data.at(end) == 0) {
                return data.slice(start, end);
            }
        }
        throw LuaError.of("unfinished string in data");
    }

    private static long popLength(LuaStack stack) {
        if (stack.size() == 0 || !stack.isNumeric(-1)) {
            throw LuaError.of("format 'c0' needs a previous size");
        }
        long length = (long) stack.number(-1);
        stack.pop(1);
        return length;
    }

    private static double numberIn(Bytes bytes, StructFormat field) {
        int width = Math.min(bytes.length(), Long.BYTES);
        long bits = 0;
        for (int i = 0; i < width; i++) {
            bits |= (bytes.at(field.placeOf(i)) & 0xffL) << (8 * i);
        }
        int unusedBits = Long.SIZE - 8 * width;
        return switch (field.letter()) {
            case 'f' -> Float.intBitsToFloat((int) bits);
            case 'd' -> Double.longBitsToDouble(bits);
            case 'b', 'h', 'l', 'i' -> (double) (bits << unusedBits >> unusedBits);
            default -> unsigned(bits);
        };
    }

    private static double unsigned(long bits) {
        return bits >= 0 ? (double) bits : 2.0 * (double) ((bits >>> 1) | (bits & 1));
    }

    private static int size(LuaStack stack) {
        var field = new StructFormat(stack.textArgument(1, "size"), "size");
        long total = 0;
        while (field.advance()) {
            if (field.letter() == 's' || (field.letter() == 'c' && field.size() == 0)) {
                String option = field.letter() == 's' ? "s" : "c0";
                throw LuaError.badArgument(1, "size", "option '" + option + "' has no fixed size");
            }
            total += (long) field.paddingAt(total) + field.size();
        }
        stack.push((double) total);
        return 1;
    }
}
