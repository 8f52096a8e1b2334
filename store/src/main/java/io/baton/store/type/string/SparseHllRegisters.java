package io.baton.store.type.string;

import io.baton.protocol.Bytes;
import io.baton.store.value.InvalidValueException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.StringJoiner;

/**
 * A HyperLogLog's registers as runs: {@code 00nnnnnn} is up to 64 zeros, {@code 01nnnnnn nnnnnnnn} up to 16384 zeros,
 * and {@code 1vvvvvnn} up to 4 registers of a value up to 32. Lengths and values are stored less one.
 */
final class SparseHllRegisters {
    /** What came of an attempt to raise a register. */
    enum RaiseOutcome {
        UNCHANGED,
        RAISED,
        NEEDS_DENSE
    }

    private static final int MAX_VALUE = 32;
    private static final int MAX_VALUE_RUN = 4;
    private static final int MAX_SHORT_ZERO_RUN = 64;
    private static final int MAX_REPLACEMENT_BYTES = 5;

    /** Replicas must arrive at the same bytes, so neighbours are joined just as far as Redis joins them. */
    private static final int JOIN_STEPS = 5;

    private byte[] runs;
    private int size;

    SparseHllRegisters(byte[] runs) {
        this.runs = runs;
        size = runs.length;
    }

    static SparseHllRegisters empty() {
        ByteBuffer runs = ByteBuffer.allocate(2);
        putRun(runs, 0, HllRegisters.COUNT);
        return new SparseHllRegisters(runs.array());
    }

    Bytes bytes() {
        return Bytes.wrap(runs, 0, size);
    }

    /** Raises each of the registers to the value here. */
    void mergeInto(byte[] registers) {
        int index = 0;
        for (int at = 0; at < size; at += width(at)) {
            int end = index + length(at);
            if (end > HllRegisters.COUNT) {
                throw corrupt();
            }
            for (int i = index; value(at) > 0 && i < end; i++) {
                registers[i] = (byte) Math.max(registers[i], value(at));
            }
            index = end;
        }
        if (index != HllRegisters.COUNT) {
            throw corrupt();
        }
    }

    RaiseOutcome raise(int index, int value, long maxBytes) {
        if (value > MAX_VALUE) {
            return RaiseOutcome.NEEDS_DENSE;
        }
        int previous = 0;
        int at = 0;
        int before = index;
        while (at < size && before >= length(at)) {
            before -= length(at);
            previous = at;
            at += width(at);
        }
        if (at >= size) {
            throw corrupt();
        }
        if (value(at) >= value) {
            return RaiseOutcome.UNCHANGED;
        }
        ByteBuffer replacement = ByteBuffer.allocate(MAX_REPLACEMENT_BYTES);
        putRun(replacement, value(at), before);
        putRun(replacement, value, 1);
        putRun(replacement, value(at), length(at) - before - 1);
        int growth = replacement.position() - width(at);
        if (growth > 0 && size + growth > maxBytes) {
            return RaiseOutcome.NEEDS_DENSE;
        }
        replace(at, width(at), replacement);
        joinFrom(previous);
        return RaiseOutcome.RAISED;
    }

    /** The runs in the notation of {@code PFDEBUG DECODE}. */
    String describe() {
        var text = new StringJoiner(" ");
        for (int at = 0; at < size; at += width(at)) {
            text.add((value(at) > 0 ? "v:" + value(at) + "," : width(at) == 1 ? "z:" : "Z:") + length(at));
        }
        return text.toString();
    }

    private void joinFrom(int start) {
        int at = start;
        for (int step = 0; step < JOIN_STEPS && at + 1 < size; step++) {
            if (value(at) > 0 && value(at) == value(at + 1) && length(at) + length(at + 1) <= MAX_VALUE_RUN) {
                ByteBuffer joined = ByteBuffer.allocate(1);
                putRun(joined, value(at), length(at) + length(at + 1));
                replace(at, 2, joined);
            } else {
                at += width(at);
            }
        }
    }

    private void replace(int at, int oldBytes, ByteBuffer replacement) {
        int newBytes = replacement.position();
        if (size + newBytes > runs.length) {
            runs = Arrays.copyOf(runs, size + size / 8 + MAX_REPLACEMENT_BYTES);
        }
        System.arraycopy(runs, at + oldBytes, runs, at + newBytes, size - at - oldBytes);
        replacement.get(0, runs, at, newBytes);
        size += newBytes - oldBytes;
    }

    private int width(int at) {
        return runs[at] >> 6 == 1 ? 2 : 1;
    }

    private int value(int at) {
        return runs[at] < 0 ? (runs[at] >> 2 & 0x1F) + 1 : 0;
    }

    private int length(int at) {
        if (width(at) == 1) {
            return (runs[at] & (runs[at] < 0 ? 0x03 : 0x3F)) + 1;
        }
        if (at + 1 == size) {
            throw corrupt();
        }
        return ((runs[at] & 0x3F) << 8 | (runs[at + 1] & 0xFF)) + 1;
    }

    private static void putRun(ByteBuffer target, int value, int length) {
        if (length > MAX_SHORT_ZERO_RUN) {
            target.putShort((short) (0x4000 | (length - 1)));
        } else if (length > 0) {
            target.put((byte) ((value == 0 ? 0 : 0x80 | (value - 1) << 2) | (length - 1)));
        }
    }

    private static InvalidValueException corrupt() {
        return new InvalidValueException("INVALIDOBJ Corrupted HLL object detected");
    }
}
