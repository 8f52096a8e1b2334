package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Prefetch;

/** The database that a dump's keys go into. One thread uses it at a time. */
final class TargetDatabase {
    /** The index is sized for the stated keys once one in so many has come, for a corrupt file may state anything. */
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
        var preamble = new Preamble();
        for (int first = 0; first < batch.size(); first += Prefetch.MAX_KEYS) {
            int end = Math.min(batch.size(), first + Prefetch.MAX_KEYS);
            Prefetch keys = database.prefetch();
            for (int i = first; i < end; i++) {
                keys.accept(batch.key(i, key));
            }
            keys.fetch();
            for (int i = first; i < end; i++) {
                store(batch.key(i, key), batch.value(i, value), batch.preamble(i, preamble));
            }
        }
    }

    void store(Bytes key, Bytes value, Preamble preamble) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.putString(key, value, preamble.expiresAt).entry(), preamble, sizeBefore);
    }

    void store(Bytes key, Entry draft, Preamble preamble) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.put(key, draft, preamble.expiresAt), preamble, sizeBefore);
    }

    private void finish(Bytes key, Entry stored, Preamble preamble, long sizeBefore) throws RdbException {
        if (database.size() == sizeBefore) {
            throw new RdbException("RDB has duplicated key").inKey(key);
        }
        stored.restoreAccess(preamble.idleSeconds, preamble.frequency);
        database.keyspace().end();
        if (sizeBefore == statedKeys / TRUST) {
            database.reserve(statedKeys);
        }
    }
}
