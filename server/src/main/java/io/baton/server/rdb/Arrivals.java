package io.baton.server.rdb;

import io.baton.net.Bytes;
import io.baton.net.resp.Words;
import io.baton.server.store.Database;
import io.baton.server.store.Entry;
import io.baton.server.store.Prefetch;
import java.util.Arrays;

/** Puts a dump's keys into one database. Short strings go in several at a time, so that their waits for memory overlap. */
final class Arrivals {
    private static final int MAX_WAITING_BYTES = 512;

    /** What a dump says about a key ahead of it. */
    static final class Preamble {
        long expiresAt = Entry.NEVER;
        long idleSeconds = -1;
        int frequency = -1;

        private void clear() {
            expiresAt = Entry.NEVER;
            idleSeconds = -1;
            frequency = -1;
        }
    }

    private static final class Waiting {
        final Preamble preamble = new Preamble();
        final byte[] array = new byte[MAX_WAITING_BYTES];
        final Bytes key = new Bytes();
        final Bytes value = new Bytes();
    }

    private final Waiting[] waiting = new Waiting[Prefetch.MAX_KEYS];
    private Database database;
    private int count;

    Arrivals(Database database) {
        this.database = database;
        Arrays.setAll(waiting, ignored -> new Waiting());
    }

    static RdbException blame(RdbException problem, Bytes key) {
        return problem.within("in key " + Words.quote(key.slice(0, Math.min(key.length(), 128))));
    }

    /** That of the next key, to be filled in. */
    Preamble preamble() {
        return waiting[count].preamble;
    }

    void select(Database next) throws RdbException {
        flush();
        database = next;
    }

    void addString(Bytes key, Bytes value) throws RdbException {
        if (value.length() > MAX_WAITING_BYTES - key.length()) {
            storeString(key, value, preamble());
            return;
        }
        Waiting next = waiting[count++];
        System.arraycopy(key.array(), key.offset(), next.array, 0, key.length());
        System.arraycopy(value.array(), value.offset(), next.array, key.length(), value.length());
        next.key.point(next.array, 0, key.length());
        next.value.point(next.array, key.length(), value.length());
        if (count == waiting.length) {
            storeWaiting();
        }
    }

    void add(Bytes key, Entry draft) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.put(key, draft, preamble().expiresAt), preamble(), sizeBefore);
    }

    /** Leaves out the key that the preamble was about. */
    void skip() {
        preamble().clear();
        database.keyspace().end();
    }

    /** Stores what is waiting, and keeps the next key's preamble. */
    void flush() throws RdbException {
        Waiting next = waiting[count];
        int place = count;
        storeWaiting();
        waiting[place] = waiting[0];
        waiting[0] = next;
    }

    private void storeWaiting() throws RdbException {
        Prefetch keys = database.prefetch();
        for (int i = 0; i < count; i++) {
            keys.accept(waiting[i].key);
        }
        keys.fetch();
        for (int i = 0; i < count; i++) {
            storeString(waiting[i].key, waiting[i].value, waiting[i].preamble);
        }
        count = 0;
    }

    private void storeString(Bytes key, Bytes value, Preamble preamble) throws RdbException {
        long sizeBefore = database.size();
        finish(key, database.putString(key, value, preamble.expiresAt).entry(), preamble, sizeBefore);
    }

    private void finish(Bytes key, Entry stored, Preamble preamble, long sizeBefore) throws RdbException {
        if (database.size() == sizeBefore) {
            throw blame(new RdbException("RDB has duplicated key"), key);
        }
        stored.restoreAccess(preamble.idleSeconds, preamble.frequency);
        preamble.clear();
        database.keyspace().end();
    }
}
