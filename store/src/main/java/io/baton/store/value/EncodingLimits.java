package io.baton.store.value;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The sizes up to which values stay in their compact encodings. Each is read anew, since an operator may change it. */
public record EncodingLimits(
        LongSupplier hashEntries,
        LongSupplier hashValue,
        LongSupplier zsetEntries,
        LongSupplier zsetValue,
        LongSupplier intsetEntries,
        LongSupplier streamNodeEntries,
        LongSupplier streamNodeBytes,
        LongSupplier hllSparseBytes,
        @Nullable NewerForms newerForms) {
    /**
     * The limits of the forms that Redis 7.2 added. With them, scores are also spelled as that version does.
     *
     * @param listSize so many elements, or from -1 to -5 for 4 KB to 64 KB
     */
    public record NewerForms(LongSupplier setEntries, LongSupplier setValue, LongSupplier listSize) {}

    /** The same as Redis has. */
    public static final EncodingLimits DEFAULTS = new EncodingLimits(
            () -> 512, () -> 64, () -> 128, () -> 64, () -> 512, () -> 100, () -> 4096, () -> 3000, null);
}
