package io.baton.store.type.string;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.StringValue;
import io.baton.store.value.EncodingLimits;
import io.baton.store.value.InvalidValueException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A HyperLogLog in a string, byte for byte as Redis keeps it: {@code HYLL}, the encoding, three spare bytes, the last
 * estimate in little-endian order with its top bit set if it is stale, and the registers. Changes need a {@link #save}.
 */
public final class HyperLogLog {
    private static final int MAGIC = 0x48594C4C;
    private static final int ENCODING_AT = 4;
    private static final int ESTIMATE_AT = 8;
    private static final int HEADER_BYTES = 16;
    private static final int DENSE_LENGTH = HEADER_BYTES + HllRegisters.DENSE_BYTES;
    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;

    private final StringValue string;
    private final long maxSparseBytes;

    /** A copy to work on, while the encoding is sparse. */
    private @Nullable SparseHllRegisters sparse;

    HyperLogLog(StringValue string, EncodingLimits limits) {
        ByteBuffer bytes = string.view();
        boolean marked = bytes.limit() >= HEADER_BYTES && bytes.getInt(0) == MAGIC;
        if (marked && bytes.get(ENCODING_AT) == SPARSE) {
            sparse = new SparseHllRegisters(
                    string.bytes(HEADER_BYTES, bytes.limit() - HEADER_BYTES).toArray());
        } else if (!marked || bytes.get(ENCODING_AT) != DENSE || bytes.limit() != DENSE_LENGTH) {
            throw new InvalidValueException("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
        this.string = string;
        maxSparseBytes = limits.hllSparseBytes().getAsLong() - HEADER_BYTES;
    }

    /** The string of one that has seen nothing. */
    public static Bytes empty() {
        Bytes runs = SparseHllRegisters.empty().bytes();
        return Bytes.wrap(ByteBuffer.allocate(HEADER_BYTES + runs.length())
                .putInt(MAGIC)
                .put(SPARSE)
                .put(HEADER_BYTES, runs.toArray())
                .array());
    }

    public boolean isSparse() {
        return sparse != null;
    }

    /** Returns whether a register has changed. */
    public boolean add(Bytes element) {
        long hash = HllRegisters.hash(element);
        return raise(HllRegisters.indexOf(hash), HllRegisters.rankOf(hash));
    }

    /** Takes on whichever of the registers are higher than its own. */
    public void raiseTo(byte[] registers) {
        for (int index = 0; index < registers.length; index++) {
            if (registers[index] > 0) {
                raise(index, registers[index]);
            }
        }
    }

    /** Raises each of the registers to the value here. */
    public void mergeInto(byte[] registers) {
        if (sparse != null) {
            sparse.mergeInto(registers);
            return;
        }
        ByteBuffer bytes = string.view();
        for (int index = 0; index < registers.length; index++) {
            registers[index] = (byte) Math.max(registers[index], HllRegisters.getDense(bytes, HEADER_BYTES, index));
        }
    }

    public byte[] registers() {
        byte[] registers = new byte[HllRegisters.COUNT];
        mergeInto(registers);
        return registers;
    }

    /** Negative if the registers have changed since. */
    public long cachedEstimate() {
        return Long.reverseBytes(string.view().getLong(ESTIMATE_AT));
    }

    public void cacheEstimate(long estimate) {
        string.edit(0).putLong(ESTIMATE_AT, Long.reverseBytes(estimate));
    }

    /** Writes the registers back, and marks the cached estimate as stale. */
    public void save() {
        if (sparse != null) {
            Bytes runs = sparse.bytes();
            resize(HEADER_BYTES + runs.length()).put(HEADER_BYTES, runs.array(), 0, runs.length());
        }
        cacheEstimate(cachedEstimate() | Long.MIN_VALUE);
    }

    /** Needs no save. */
    public void makeDense() {
        if (sparse != null) {
            byte[] registers = registers();
            ByteBuffer bytes = resize(DENSE_LENGTH).put(ENCODING_AT, DENSE);
            for (int index = 0; index < registers.length; index++) {
                HllRegisters.setDense(bytes, HEADER_BYTES, index, registers[index]);
            }
            sparse = null;
        }
    }

    /** The runs of one that is sparse. */
    public String describeRuns() {
        return requireNonNull(sparse).describe();
    }

    private boolean raise(int index, int value) {
        if (sparse != null) {
            SparseHllRegisters.RaiseOutcome outcome = sparse.raise(index, value, maxSparseBytes);
            if (outcome != SparseHllRegisters.RaiseOutcome.NEEDS_DENSE) {
                return outcome == SparseHllRegisters.RaiseOutcome.RAISED;
            }
            makeDense();
        }
        boolean higher = value > HllRegisters.getDense(string.view(), HEADER_BYTES, index);
        if (higher) {
            HllRegisters.setDense(string.edit(0), HEADER_BYTES, index, value);
        }
        return higher;
    }

    /** Keeps the header. */
    private ByteBuffer resize(int length) {
        if (length < string.length()) {
            string.set(string.bytes(0, HEADER_BYTES));
        }
        return string.edit(length);
    }
}
