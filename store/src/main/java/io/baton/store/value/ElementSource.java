package io.baton.store.value;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbInput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A collection's elements as a dump holds them, one after another. */
public interface ElementSource {
    /** So many plain strings. */
    static ElementSource counted(RdbInput input, long count) {
        long[] left = {count};
        return () -> left[0]-- > 0 ? input.readString() : null;
    }

    /** Null after the last. The bytes are borrowed until the next call. */
    @Nullable
    Bytes next() throws IOException;
}
