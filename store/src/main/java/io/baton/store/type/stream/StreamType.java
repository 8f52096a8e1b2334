package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.Digest;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.ValueType;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Describes streams to the store. */
public final class StreamType implements ValueType {
    /** {@link StreamValue} says what the trees and numbers hold. */
    public static final Encoding ENCODING = Encoding.of("stream", 8, 8);

    static final int RDB_VERSION_1 = 15;
    static final int RDB_VERSION_2 = 19;
    static final int RDB_VERSION_3 = 21;
    static final int RDB_VERSION_4 = 26;
    static final int RDB_VERSION_5 = 27;

    // The flags of an entry in a dump's node.
    static final int ENTRY_DELETED = 1;
    static final int ENTRY_HAS_FIRST_FIELDS = 2;

    private static final int DIGEST_CODE = 6;

    private final EncodingLimits limits;

    public StreamType(EncodingLimits limits) {
        this.limits = limits;
    }

    @Override
    public String name() {
        return "stream";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(ENCODING);
    }

    @Override
    public StreamValue newView(Entry handle) {
        return new StreamValue(handle, limits);
    }

    @Override
    public void digest(Entry entry, Digest digest) {
        digest.chain(DIGEST_CODE);
        StreamValue.of(entry).visit(0, Long.MAX_VALUE, false, item -> {
            digest.chain(Bytes.of(item.id().toString().replace('-', '.')));
            item.fieldsAndValues().forEach(digest::chain);
        });
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(RDB_VERSION_1, RDB_VERSION_2, RDB_VERSION_3, RDB_VERSION_4, RDB_VERSION_5);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return RDB_VERSION_2;
    }

    @Override
    public UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect) {
        return new StreamSaver(StreamValue.of(entry), out);
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        return new StreamLoader(input, StreamValue.of(keyspace.draft(ENCODING)), keyspace.draft(ENCODING), rdbCode)
                .read();
    }

    @Override
    public boolean hasNotes() {
        return true;
    }

    @Override
    public @Nullable UnsavedPart saveNotes(Entry entry, BiConsumer<RdbBuffer, Bytes> writeNote) {
        return StreamValue.of(entry).receipts().saveAsNotes(writeNote);
    }

    @Override
    public void loadNote(Entry entry, RdbInput note) throws IOException {
        StreamValue.of(entry).receipts().loadNote(note);
    }

    @Override
    public void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan) {
        new StreamRewriter(key, StreamValue.of(entry), plan).prependSteps();
    }
}
