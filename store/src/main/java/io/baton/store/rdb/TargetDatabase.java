package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Prefetch;

/** The database that a dump's keys go into. One thread uses it at a time. */
final class TargetDatabase {
    /**
     * The index is sized for the stated number of keys only when one in this many has arrived, because a corrupt file
     * may state any number.
     */
    private static final int TRUST = 16;

    private final Database database;
    private long statedKeys;

    TargetDatabase(Database database) {
        this.database = database;
    }

    /** The dump says that the database has so many keys. */
    void expect(long keys) {
        statedKeys = keys;
    }

    /** The strings go in several at a time, so that their waits for memory overlap. */
    void store(StringBatch batch) throws RdbException {
        var key = new Bytes();
        var value = new Bytes();
        var attributes = new KeyAttributes();
        for (int first = 0; first < batch.size(); first += Prefetch.MAX_KEYS) {
            int end = Math.min(batch.size(), first + Prefetch.MAX_KEYS);
            Prefetch keys = database.prefetch();
            for (int i = first; i < end; i++) {
                keys.accept(batch.key(i, key));
            }
            keys.fetch();
            for (int i = first; i < end; i++) {
                store(batch.key(i, key), batch.value(i, value), batch.attributes(i, attributes));
            }
        }
    }

    void store(Bytes key, Bytes value, KeyAttributes attributes) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.putString(key, value, attributes.expiresAt).entry(), attributes, sizeBefore);
    }

    void store(Bytes key, Entry draft, KeyAttributes attributes) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.put(key, draft, attributes.expiresAt), attributes, sizeBefore);
    }

    private void finish(Bytes key, Entry stored, KeyAttributes attributes, long sizeBefore) throws RdbException {
        if (database.size() == sizeBefore) {
            throw new RdbException("RDB has duplicated key").inKey(key);
        }
        stored.restoreAccess(attributes.idleSeconds, attributes.frequency);
        database.keyspace().end();
        if (sizeBefore == statedKeys / TRUST) {
            database.reserve(statedKeys);
        }
    }
}
