package io.baton.protocol;

/** Integers as Redis spells them: no plus sign, no leading zero, no space, and within 64 bits. */
public final class Decimal {
    public static final int MAX_LENGTH = 20;

    /** What {@link #parse} returns for other text. It is also a number: {@link #isInteger} tells them apart. */
    public static final long INVALID = Long.MIN_VALUE;

    private static final String SMALLEST = Long.toString(Long.MIN_VALUE);

    private Decimal() {}

    public static boolean isInteger(Bytes text) {
        return parse(text) != INVALID || text.is(SMALLEST);
    }

    public static long parse(Bytes text) {
        return text.length() > MAX_LENGTH ? INVALID : parse(text.array(), text.offset(), text.offset() + text.length());
    }

    public static long parse(byte[] text, int from, int to) {
        boolean negative = from < to && text[from] == '-';
        int first = negative ? from + 1 : from;
        if (first == to || to - first >= MAX_LENGTH || (text[first] == '0' && to - from > 1)) {
            return INVALID;
        }
        long value = 0;
        for (int i = first; i < to; i++) {
            int digit = text[i] - '0';
            if (digit < 0 || digit > 9) {
                return INVALID;
            }
            value = value * 10 + digit;
        }
        // Nineteen digits fit 64 unsigned bits, so an overflow always shows in the sign.
        if (value < 0) {
            return INVALID;
        }
        return negative ? -value : value;
    }

    /** Writes the number at {@code offset} and returns the offset after it. */
    public static int format(long value, byte[] target, int offset) {
        int end = offset + length(value);
        int at = end;
        long rest = value;
        do {
            target[--at] = (byte) ('0' + Math.abs(rest % 10));
            rest /= 10;
        } while (rest != 0);
        if (value < 0) {
            target[offset] = '-';
        }
        return end;
    }

    private static int length(long value) {
        int length = value < 0 ? 2 : 1;
        for (long rest = value / 10; rest != 0; rest /= 10) {
            length++;
        }
        return length;
    }
}
