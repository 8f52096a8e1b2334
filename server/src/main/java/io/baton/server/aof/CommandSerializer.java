package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.server.persistence.SnapshotSerializer;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.keyspace.StringValue;
import io.baton.store.rdb.RdbBuffer;
import io.baton.store.type.CollectionValue;
import io.baton.store.type.Doubles;
import io.baton.store.type.HashValue;
import io.baton.store.type.SortedSetValue;
import io.baton.store.type.Values;
import java.util.List;

/** A snapshot as the commands that rebuild it, for a base that is no dump. */
final class CommandSerializer implements SnapshotSerializer {
    private static final int ELEMENTS_PER_COMMAND = 64;
    private static final int STRING_PIECE_BYTES = 64 * 1024;

    private final Snapshot snapshot;
    private final Values values;
    private final Steps steps = new Steps();
    private int selected = -1;
    private long keysWritten;

    /** The heading may be empty. */
    CommandSerializer(Snapshot snapshot, Values values, List<Bytes> libraries, Bytes heading) {
        this.snapshot = snapshot;
        this.values = values;
        steps.first(libraries.size(), (index, out) -> out.command("FUNCTION", "LOAD", libraries.get((int) index)));
        steps.first(out -> out.raw(heading));
    }

    @Override
    public boolean writeSome(RdbBuffer buffer) {
        var out = new CommandOutput(buffer);
        if (steps.runNext(out)) {
            return true;
        }
        if (snapshot.isFinished()) {
            return false;
        }
        Entry entry = snapshot.next();
        if (entry != null) {
            if (snapshot.database() != selected) {
                selected = snapshot.database();
                out.command("SELECT", selected);
            }
            begin(entry, out);
            keysWritten++;
        }
        return true;
    }

    @Override
    public long keysWritten() {
        return keysWritten;
    }

    @Override
    public Bytes encode(RdbBuffer buffer) {
        return buffer.contents();
    }

    @Override
    public Bytes trailer() {
        return Bytes.EMPTY;
    }

    private void begin(Entry entry, CommandOutput out) {
        Bytes key = entry.key().copy();
        long expiresAt = entry.expiresAt();
        if (expiresAt != Entry.NEVER) {
            steps.first(later -> later.command("PEXPIREAT", key, expiresAt));
        }
        switch (entry.type()) {
            case STRING -> beginString(key, entry.string(), out);
            case LIST -> beginCollection("RPUSH", key, values.collection(entry));
            case SET -> beginCollection("SADD", key, values.collection(entry));
            case ZSET -> beginCollection("ZADD", key, values.collection(entry));
            case HASH -> beginCollection("HMSET", key, values.collection(entry));
            case STREAM -> new StreamCommands(key, values.stream(entry), steps).plan();
        }
    }

    private void beginString(Bytes key, StringValue string, CommandOutput out) {
        int length = string.length();
        if (length <= 16 * STRING_PIECE_BYTES) {
            out.command("SET", key, string.bytes());
            return;
        }
        out.begin(3).word("SET").word(key).raw(Bytes.of("$" + length + "\r\n"));
        steps.first(CommandOutput::endLine);
        steps.first((length - 1) / STRING_PIECE_BYTES + 1, (piece, later) -> {
            int start = (int) piece * STRING_PIECE_BYTES;
            later.raw(string.bytes(start, Math.min(STRING_PIECE_BYTES, length - start)));
        });
    }

    private void beginCollection(String command, Bytes key, CollectionValue collection) {
        long size = collection.size();
        int wordsPerElement = collection instanceof HashValue || collection instanceof SortedSetValue ? 2 : 1;
        collection.seek(0);
        steps.first(size, (rank, out) -> {
            if (rank % ELEMENTS_PER_COMMAND == 0) {
                out.begin(2 + wordsPerElement * Math.min(ELEMENTS_PER_COMMAND, size - rank))
                        .word(command)
                        .word(key);
            }
            if (collection instanceof SortedSetValue sortedSet) {
                out.word(Doubles.format(sortedSet.score()));
            }
            out.word(collection.element());
            if (collection instanceof HashValue hash) {
                out.word(hash.value());
            }
            collection.next();
        });
    }
}
