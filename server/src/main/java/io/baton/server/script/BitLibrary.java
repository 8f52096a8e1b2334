package io.baton.server.script;

import java.util.HexFormat;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;

/** {@code bit}: operations on signed 32-bit integers. */
final class BitLibrary {
    /** Adding this leaves a number's nearest integer, modulo 2^32, in the low bits of the sum. */
    private static final double ROUNDING_SHIFT = 0x1.8p52;

    private BitLibrary() {}

    static void exportTo(LibraryTable bit) {
        unary(bit, "tobit", value -> value);
        unary(bit, "bnot", value -> ~value);
        unary(bit, "bswap", Integer::reverseBytes);
        folding(bit, "band", (left, right) -> left & right);
        folding(bit, "bor", (left, right) -> left | right);
        folding(bit, "bxor", (left, right) -> left ^ right);
        binary(bit, "lshift", (value, count) -> value << count);
        binary(bit, "rshift", (value, count) -> value >>> count);
        binary(bit, "arshift", (value, count) -> value >> count);
        binary(bit, "rol", Integer::rotateLeft);
        binary(bit, "ror", Integer::rotateRight);
        bit.function("tohex", BitLibrary::toHex);
    }

    private static void unary(LibraryTable bit, String name, IntUnaryOperator operator) {
        bit.function(name, stack -> result(stack, operator.applyAsInt(argument(stack, 1, name))));
    }

    private static void binary(LibraryTable bit, String name, IntBinaryOperator operator) {
        bit.function(
                name, stack -> result(stack, operator.applyAsInt(argument(stack, 1, name), argument(stack, 2, name))));
    }

    private static void folding(LibraryTable bit, String name, IntBinaryOperator operator) {
        bit.function(name, stack -> {
            int value = argument(stack, 1, name);
            for (int i = stack.size(); i > 1; i--) {
                value = operator.applyAsInt(value, argument(stack, i, name));
            }
            return result(stack, value);
        });
    }

    /** A negative width asks for capitals. */
    private static int toHex(LuaStack stack) {
        int value = argument(stack, 1, "tohex");
        long width = stack.size() < 2 ? 8 : argument(stack, 2, "tohex");
        String digits = (width < 0 ? HexFormat.of().withUpperCase() : HexFormat.of()).toHexDigits(value);
        stack.push(digits.substring(8 - (int) Math.min(8, Math.abs(width))));
        return 1;
    }

    private static int argument(LuaStack stack, int index, String function) {
        return (int) Double.doubleToRawLongBits(stack.numberArgument(index, function) + ROUNDING_SHIFT);
    }

    private static int result(LuaStack stack, int value) {
        stack.push(value);
        return 1;
    }
}
