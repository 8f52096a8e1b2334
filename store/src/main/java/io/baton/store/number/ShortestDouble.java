package io.baton.store.number;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Writes a double with the fewest digits that read back as it, in the notation of Redis 7.2 and later. */
public final class ShortestDouble {
    private static final double PLAIN_INTEGERS_UP_TO = 0x1p62;
    /** No two decimals of so many digits are the same normal double. */
    private static final int DISTINCT_DIGITS = 15;

    private static final int MAX_PLAIN_ZEROS = 7;
    private static final int MAX_PLAIN_DECIMALS = 6;
    private static final int MAX_PLAIN_EXPONENT = 3;

    private ShortestDouble() {}

    public static String format(double value) {
        boolean isInteger = value != 0 && Math.abs(value) <= PLAIN_INTEGERS_UP_TO && value == Math.rint(value);
        return isInteger ? Long.toString((long) value) : formatForDigest(value);
    }

    /** The same, but a round integer may get an exponent. */
    public static String formatForDigest(double value) {
        if (value == 0 || !Double.isFinite(value)) {
            return Doubles.format(value);
        }
        BigDecimal shortest = shortest(value);
        int exponent = shortest.precision() - shortest.scale() - 1;
        boolean isPlain = shortest.scale() <= 0
                ? -shortest.scale() <= MAX_PLAIN_ZEROS
                : shortest.scale() <= MAX_PLAIN_DECIMALS || Math.abs(exponent) <= MAX_PLAIN_EXPONENT;
        return isPlain
                ? shortest.toPlainString()
                : shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                        + (exponent < 0 ? "e" : "e+")
                        + exponent;
    }

    /** Java 17's own text reads back, but is at times longer than it need be. */
    private static BigDecimal shortest(double value) {
        BigDecimal javas = BigDecimal.valueOf(value).stripTrailingZeros();
        boolean isNormal = Math.abs(value) >= Double.MIN_NORMAL;
        if (isNormal && javas.precision() <= DISTINCT_DIGITS) {
            return javas;
        }
        var exact = new BigDecimal(value);
        for (int digits = isNormal ? DISTINCT_DIGITS : 1; ; digits++) {
            BigDecimal rounded = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
            if (rounded.doubleValue() == value) {
                return rounded.stripTrailingZeros();
            }
        }
    }
}
