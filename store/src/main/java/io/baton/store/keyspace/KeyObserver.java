package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.util.List;

/** Is told of every change to a key. It must not change any key itself. */
public interface KeyObserver {
    /** The key's value or expiry time is changing, or it is being created or deleted. Do not rely on its value. */
    default void onChange(Entry entry) {}

    default void onCreated(Entry entry) {}

    /** The key's time has passed, and it is about to be deleted. */
    default void onExpired(Entry entry) {}

    /**
     * These fields of the key have expired, and are gone. If they were its last, it is about to be deleted, and they are not
     * named if they are many.
     */
    default void onFieldsExpired(Entry entry, List<Bytes> fields, boolean wereLast) {
        onChange(entry);
    }

    /** The key's whole value is about to be replaced by one of this encoding. */
    default void onOverwritten(Entry entry, Encoding next) {}

    /** A reader did not find the key. */
    default void onMiss(Database database, Bytes key) {}

    /** Called before and again after a database's whole contents are exchanged: flushed, swapped or loaded. */
    default void onExchange(Database database) {}
}
