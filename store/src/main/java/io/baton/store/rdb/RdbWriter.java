package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.keyspace.ValueType;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a snapshot as a dump, in small steps. An {@link RdbEncoder} finishes the bytes. */
public final class RdbWriter {
    private final @Nullable Snapshot snapshot;

    private final Map<String, String> auxFields = new LinkedHashMap<>();
    private final Iterator<Bytes> libraries;
    private final BitSet sizedDatabases = new BitSet();
    private final boolean keepsFrequencies;
    private final boolean keepsIdleTimes;
    private final RdbDialect dialect;
    private final int version;
    private @Nullable UnsavedPart rest;
    private @Nullable UnsavedPart notes;
    private int selected = -1;
    private long keysWritten;
    private boolean begun;

    /** The snapshot must have just begun; without one, the dump has no keys. The dialect matters only to expiring fields. */
    public RdbWriter(
            @Nullable Snapshot snapshot, Keyspace keyspace, DumpMetadata metadata, long nowMillis, RdbDialect dialect) {
        this.snapshot = snapshot;
        this.dialect = dialect;
        version = RdbFormat.version(snapshot != null && keyspace.hasExpiringFields(), dialect);

        libraries = keyspace.libraries().iterator();
        keepsFrequencies = keyspace.accessClock().countsFrequency();
        keepsIdleTimes = keyspace.accessClock().idleTimesMatter();
        auxFields.put("redis-ver", "7.0.15");
        auxFields.put("redis-bits", "64");
        auxFields.put("ctime", Long.toString(nowMillis / 1000));
        auxFields.put("used-mem", Long.toString(keyspace.usedBytes()));
        if (!metadata.replicationId().isEmpty()) {
            auxFields.put("repl-stream-db", Integer.toString(metadata.streamDatabase()));
            auxFields.put("repl-id", metadata.replicationId());
            auxFields.put("repl-offset", Long.toString(metadata.offset()));
        }
        if (!metadata.history().isEmpty()) {
            auxFields.put(RdbFormat.HISTORY_FIELD, metadata.history());
        }
        if (keyspace.dialect() == RdbDialect.VALKEY) {
            auxFields.put(RdbFormat.FROM_VALKEY_FIELD, "1");
        }
        auxFields.put("aof-base", metadata.isAofBase() ? "1" : "0");
    }

    public long keysWritten() {
        return keysWritten;
    }

    /** Writes at most one key's beginning or a piece of a value. Returns false once it has written the end. */
    public boolean writeSome(RdbBuffer out) {
        if (!begun) {
            begun = true;
            out.putRaw(Bytes.of(RdbFormat.header(version)));
            auxFields.forEach((name, value) ->
                    out.putByte(RdbFormat.AUX).putString(Bytes.of(name)).putString(Bytes.of(value)));
        } else if (libraries.hasNext()) {
            out.putByte(RdbFormat.FUNCTION).putString(libraries.next());
        } else if (rest != null) {
            rest = rest.writeSome(out) ? rest : null;
        } else if (notes != null) {
            notes = notes.writeSome(out) ? notes : null;
        } else if (snapshot == null || snapshot.isFinished()) {
            out.putByte(RdbFormat.END);
            return false;
        } else {
            Entry entry = snapshot.next();
            if (entry != null) {
                select(snapshot, out);
                beginEntry(entry, out);
            }
        }
        return true;
    }

    private void select(Snapshot source, RdbBuffer out) {
        if (source.database() == selected) {
            return;
        }
        selected = source.database();
        out.putByte(RdbFormat.SELECT).putLength(selected);
        if (!sizedDatabases.get(selected)) {
            sizedDatabases.set(selected);
            Snapshot.DatabaseSize size = source.size(selected);
            out.putByte(RdbFormat.DATABASE_SIZE).putLength(size.keys()).putLength(size.expiring());
        }
    }

    private void beginEntry(Entry entry, RdbBuffer out) {
        if (entry.expiresAt() != Entry.NEVER) {
            out.putByte(RdbFormat.EXPIRY_MILLIS).putLong(entry.expiresAt());
        }
        if (keepsFrequencies) {
            out.putByte(RdbFormat.FREQUENCY).putByte(entry.frequency());
        } else if (keepsIdleTimes) {
            out.putByte(RdbFormat.IDLE).putLength(entry.idleSeconds());
        }
        ValueType type = entry.type();
        out.putByte(type.rdbCodeOf(entry, dialect)).putString(entry.key());
        rest = type.save(entry, out, dialect);
        notes = type.saveNotes(entry, RdbWriter::writeNote);
        keysWritten++;
    }

    private static void writeNote(RdbBuffer out, Bytes note) {
        out.putByte(RdbFormat.AUX).putString(Bytes.of(RdbFormat.NOTE_FIELD)).putString(note);
    }
}
