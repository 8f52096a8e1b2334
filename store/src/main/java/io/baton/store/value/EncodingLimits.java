package io.baton.store.value;

import java.util.function.LongSupplier;

/** The sizes up to which values stay in their compact encodings. Each is read anew, since an operator may change it. */
public record EncodingLimits(
        LongSupplier hashEntries,
        LongSupplier hashValue,
        LongSupplier zsetEntries,
        LongSupplier zsetValue,
        LongSupplier intsetEntries,
        LongSupplier streamNodeEntries,
        LongSupplier streamNodeBytes,
        LongSupplier hllSparseBytes) {
    /** The same as Redis has. */
    public static final EncodingLimits DEFAULTS =
            new EncodingLimits(() -> 512, () -> 64, () -> 128, () -> 64, () -> 512, () -> 100, () -> 4096, () -> 3000);
}
