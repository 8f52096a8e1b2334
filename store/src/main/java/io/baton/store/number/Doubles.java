package io.baton.store.number;

import io.baton.protocol.Bytes;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Pattern;

/** Doubles as C reads and writes them, which is how Redis does. */
public final class Doubles {
    private static final MathContext SIGNIFICANT_DIGITS = new MathContext(17, RoundingMode.HALF_EVEN);
    private static final double EXACT_INTEGERS_BELOW = 1e17;
    private static final int MAX_EXACT_DIGITS = 15;
    static final Pattern DECIMAL = Pattern.compile("[+-]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?+\\d++)?+");
    static final Pattern HEXADECIMAL =
            Pattern.compile("[+-]?+0[xX](\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)([pP][+-]?+\\d++)?+");
    static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");

    private Doubles() {}

    /** Returns NaN for text that is no number, and for a number too large or too small for a double. */
    public static double parse(Bytes text) {
        double plain = parsePlain(text);
        return Double.isNaN(plain) ? parseAny(text.toString(), false) : plain;
    }

    /** For the bounds of a range, where Redis also takes leading space, empty text, overflow and underflow. */
    public static double parseLeniently(Bytes text) {
        return parseAsC(text, true);
    }

    /** For sorting, where Redis takes leading space and empty text, but nothing out of range. */
    public static double parseWeight(Bytes text) {
        return parseAsC(text, false);
    }

    /** As {@code %.*f}. */
    public static String fixed(double value, int places) {
        if (!Double.isFinite(value)) {
            return format(value);
        }
        return (Math.copySign(1, value) < 0 ? "-" : "")
                + new BigDecimal(Math.abs(value))
                        .setScale(places, RoundingMode.HALF_EVEN)
                        .toPlainString();
    }

    private static double parseAsC(Bytes text, boolean mayBeOutOfRange) {
        double plain = parsePlain(text);
        if (!Double.isNaN(plain)) {
            return plain;
        }
        String upToNul = text.toString().replaceFirst("(?s)\0.*", "");
        return upToNul.isEmpty() ? 0 : parseAny(upToNul.replaceFirst("^\\s+", ""), mayBeOutOfRange);
    }

    /** As {@code %.17g}. */
    public static String format(double value) {
        return isPlainInteger(value) ? Long.toString((long) value) : format(value, SIGNIFICANT_DIGITS);
    }

    /** As {@code %g} with this precision. */
    public static String format(double value, MathContext digits) {
        if (value == 0 || !Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : (Math.copySign(1, value) < 0 ? "-" : "") + (value == 0 ? "0" : "inf");
        }
        BigDecimal rounded = new BigDecimal(value).round(digits).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < digits.getPrecision()) {
            return rounded.toPlainString();
        }
        return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private static boolean isPlainInteger(double value) {
        return Math.abs(value) < EXACT_INTEGERS_BELOW && Double.compare(value, (double) (long) value) == 0;
    }

    /** Up to 15 digits, with or without a point, are one exact division. Anything else gives NaN. */
    private static double parsePlain(Bytes text) {
        boolean negative = !text.isEmpty() && text.at(0) == '-';
        long digits = 0;
        int count = 0;
        long divisor = 0;
        for (int i = negative ? 1 : 0; i < text.length(); i++) {
            int digit = text.at(i) - '0';
            if (digit >= 0 && digit <= 9 && count++ < MAX_EXACT_DIGITS) {
                digits = digits * 10 + digit;
                divisor *= 10;
            } else if (text.at(i) == '.' && divisor == 0) {
                divisor = 1;
            } else {
                return Double.NaN;
            }
        }
        double value = count == 0 ? Double.NaN : (double) digits / (double) Math.max(1, divisor);
        return negative ? -value : value;
    }

    private static double parseAny(String text, boolean mayBeOutOfRange) {
        if (INFINITE.matcher(text).matches()) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        var decimal = DECIMAL.matcher(text);
        var number = decimal.matches() ? decimal : HEXADECIMAL.matcher(text);
        if (!number.matches()) {
            return Double.NaN;
        }
        double value = Double.parseDouble(number == decimal || number.group(2) != null ? text : text + "p0");
        boolean underflows = value == 0 && number.group(1).chars().anyMatch(digit -> digit != '0' && digit != '.');
        return (Double.isInfinite(value) || underflows) && !mayBeOutOfRange ? Double.NaN : value;
    }
}
