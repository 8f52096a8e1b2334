package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.util.List;

/** A {@link ValueType} whose values may have fields that expire one by one. */
public interface ExpiringFields {
    /** Those whose time has passed count too. */
    long fieldCount(Entry entry);

    /** Whether the time of every field has passed. */
    boolean hasOnlyExpiredFields(Entry entry, long nowMillis);

    /** Removes some of the fields whose time has passed, the earliest first, and returns their names. */
    List<Bytes> removeExpiredFields(Entry entry, long nowMillis);
}
