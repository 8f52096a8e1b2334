package io.baton.store.number;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/**
 * The x87 long double, with its 64-bit significand, in which Redis adds for {@code INCRBYFLOAT}. A plain double would
 * give other digits.
 *
 * @param value exact, or null for an infinity
 */
public record ExtendedFloat(@Nullable BigDecimal value) {
    public static final ExtendedFloat ZERO = new ExtendedFloat(BigDecimal.ZERO);

    private static final int MAX_TEXT_LENGTH = 5 * 1024 - 1;
    private static final int SIGNIFICAND_BITS = 64;
    private static final int MAX_EXPONENT = 16_384;
    private static final int SMALLEST_BIT = -16_445;
    private static final int DECIMAL_PLACES = 17;
    /** An exponent beyond this is out of range whatever the digits are, and too costly to work out. */
    private static final int HOPELESS_EXPONENT = 40_000;

    /** Returns null for text that is no number, or is out of range. */
    public static @Nullable ExtendedFloat parse(Bytes bytes) {
        String text = bytes.length() > MAX_TEXT_LENGTH ? "" : bytes.toString();
        if (Doubles.INFINITE.matcher(text).matches()) {
            return new ExtendedFloat(null);
        }
        BigDecimal exact = parseExactly(text);
        BigDecimal rounded = exact == null ? null : round(exact);
        if (exact == null || rounded == null || rounded.signum() != exact.signum()) {
            return null;
        }
        return new ExtendedFloat(rounded);
    }

    /** Also infinite where the sum would be NaN. */
    public ExtendedFloat plus(ExtendedFloat other) {
        return new ExtendedFloat(value == null || other.value == null ? null : round(value.add(other.value)));
    }

    public boolean isFinite() {
        return value != null;
    }

    /** With 17 decimal places, less the zeros at the end. */
    public Bytes format() {
        return Bytes.of(requireNonNull(value)
                .setScale(DECIMAL_PLACES, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString());
    }

    private static @Nullable BigDecimal parseExactly(String text) {
        Matcher decimal = Doubles.DECIMAL.matcher(text);
        Matcher number = decimal.matches() ? decimal : Doubles.HEXADECIMAL.matcher(text);
        if (!number.matches()) {
            return null;
        }
        String digits = number.group(1);
        var significand = new BigInteger(digits.replace(".", ""), number == decimal ? 10 : 16);
        if (significand.signum() == 0) {
            return BigDecimal.ZERO;
        }
        var exponent =
                new BigInteger(number.group(2) == null ? "0" : number.group(2).substring(1));
        if (exponent.abs().compareTo(BigInteger.valueOf(HOPELESS_EXPONENT)) > 0) {
            return null;
        }
        int places = digits.contains(".") ? digits.length() - 1 - digits.indexOf('.') : 0;
        var signed = new BigDecimal(text.startsWith("-") ? significand.negate() : significand);
        return number == decimal
                ? signed.scaleByPowerOfTen(exponent.intValue() - places)
                : timesPowerOfTwo(signed, exponent.intValue() - 4 * places);
    }

    /** The nearest long double, or null if that is infinite. */
    private static @Nullable BigDecimal round(BigDecimal exact) {
        if (exact.signum() == 0) {
            return BigDecimal.ZERO;
        }
        // Scaled until its integer part has bits to spare, the number shows where its leading bit is.
        int scale = SIGNIFICAND_BITS + 4 * Math.max(0, exact.scale() - exact.precision() + 1);
        int leadingBit = timesPowerOfTwo(exact.abs(), scale).toBigInteger().bitLength() - scale;
        int lastBit = Math.max(SMALLEST_BIT, leadingBit - SIGNIFICAND_BITS);
        BigDecimal significand = timesPowerOfTwo(exact, -lastBit).setScale(0, RoundingMode.HALF_EVEN);
        return significand.abs().toBigInteger().bitLength() + lastBit > MAX_EXPONENT
                ? null
                : timesPowerOfTwo(significand, lastBit);
    }

    private static BigDecimal timesPowerOfTwo(BigDecimal number, int exponent) {
        return exponent >= 0
                ? number.multiply(new BigDecimal(BigInteger.ONE.shiftLeft(exponent)))
                : number.multiply(new BigDecimal(BigInteger.valueOf(5).pow(-exponent), -exponent));
    }
}
