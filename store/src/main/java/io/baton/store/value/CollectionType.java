package io.baton.store.value;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.Digest;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ValueType;
import org.jspecify.annotations.Nullable;

/** A type whose values are {@link CollectionValue}s, which it saves, rewrites and digests an element at a time. */
public abstract class CollectionType<V extends CollectionValue> implements ValueType {
    private static final int ELEMENTS_PER_SAVED_PIECE = 64;
    private static final int ELEMENTS_PER_COMMAND = 64;

    private final int digestCode;
    private final String addCommand;
    private final int wordsPerElement;

    /**
     * @param digestCode Redis's number for the type
     * @param addCommand the command that adds elements, each of which takes so many words
     */
    protected CollectionType(int digestCode, String addCommand, int wordsPerElement) {
        this.digestCode = digestCode;
        this.addCommand = addCommand;
        this.wordsPerElement = wordsPerElement;
    }

    /** The value of an entry of this type. */
    public abstract V open(Entry entry);

    @Override
    public final boolean isUnfilled(Entry entry) {
        return open(entry).isEmpty();
    }

    @Override
    public final void digest(Entry entry, Digest digest) {
        digest.chain(digestCode);
        V collection = open(entry);
        for (boolean more = collection.seek(0); more; more = collection.next()) {
            digestElement(collection, digest);
        }
    }

    @Override
    public @Nullable UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect) {
        V collection = open(entry);
        out.putLength(collection.size());
        return collection.seek(0) ? later -> saveSome(collection, later) : null;
    }

    @Override
    public void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan) {
        V collection = open(entry);
        long size = collection.size();
        collection.seek(0);
        plan.prepend(size, (rank, later) -> {
            if (rank % ELEMENTS_PER_COMMAND == 0) {
                later.begin(2 + wordsPerElement * Math.min(ELEMENTS_PER_COMMAND, size - rank))
                        .word(addCommand)
                        .word(key);
            }
            rewriteElement(collection, later);
            collection.next();
        });
    }

    /** Adds the element at the cursor. By default its place does not matter, and its detail belongs to it. */
    protected void digestElement(V collection, Digest digest) {
        Bytes detail = collection.detailForDigest();
        digest.combine(
                detail == null
                        ? collection.element()
                        : digest.newPart()
                                .chain(collection.element())
                                .chain(detail)
                                .bytes());
    }

    /** Writes the element at the cursor to a dump. */
    protected void saveElement(V collection, RdbBuffer out) {
        out.putString(collection.element());
    }

    /** Writes the element at the cursor as arguments of the command that adds it. */
    protected void rewriteElement(V collection, CommandOutput out) {
        out.word(collection.element());
    }

    private boolean saveSome(V collection, RdbBuffer out) {
        boolean more = true;
        for (int i = 0; i < ELEMENTS_PER_SAVED_PIECE && more && !out.isFull(); i++) {
            saveElement(collection, out);
            more = collection.next();
        }
        return more;
    }
}
