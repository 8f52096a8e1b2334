package io.baton.store.type.string;

import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** An integer of some width at some bit offset in a string. An unsigned one has at most 63 bits. */
public record BitField(boolean signed, int width, long offset) {
    /** What becomes of a number that does not fit. */
    public enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    /** The length of a string that holds it. */
    public int bytesNeeded() {
        return (int) ((offset + width - 1) / Byte.SIZE + 1);
    }

    public long read(ByteBuffer bytes) {
        return wrap(Bits.get(bytes, offset, width));
    }

    public void write(ByteBuffer bytes, long value) {
        Bits.set(bytes, offset, width, value);
    }

    /** What the field holds if it is set to a value; nothing if that fails. */
    public OptionalLong fit(long value, Overflow overflow) {
        // As in Redis, a negative number is a huge one to an unsigned field, and so is one whose distance from a
        // narrow signed field's maximum exceeds 63 bits.
        boolean tooHigh = value > max() || (signed ? width < Long.SIZE && max() - value < 0 : value < 0);
        return resolve(value, tooHigh, value < min(), overflow);
    }

    /** What the field holds after an increment; nothing if that fails. */
    public OptionalLong add(long value, long increment, Overflow overflow) {
        long sum = value + increment;
        boolean tooHigh = increment > 0 && (sum < value || sum > max());
        boolean tooLow = increment < 0 && (sum > value || sum < min());
        return resolve(sum, tooHigh, tooLow, overflow);
    }

    private OptionalLong resolve(long value, boolean tooHigh, boolean tooLow, Overflow overflow) {
        if (!tooHigh && !tooLow) {
            return OptionalLong.of(value);
        }
        return switch (overflow) {
            case WRAP -> OptionalLong.of(wrap(value));
            case SAT -> OptionalLong.of(tooHigh ? max() : min());
            case FAIL -> OptionalLong.empty();
        };
    }

    private long wrap(long value) {
        int unused = Long.SIZE - width;
        return signed ? value << unused >> unused : value << unused >>> unused;
    }

    private long max() {
        return (1L << (signed ? width - 1 : width)) - 1;
    }

    private long min() {
        return signed ? ~max() : 0;
    }
}
