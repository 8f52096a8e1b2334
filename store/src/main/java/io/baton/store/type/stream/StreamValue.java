package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.EncodingLimits;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A stream: its entries by id, and the ids and counts that outlast deleted entries. */
public final class StreamValue {
    /** The count of entries read, where it cannot be known. */
    public static final long UNKNOWN = -1;

    // The value's trees.
    static final int ENTRIES = 0;
    static final int NODES = 1;
    static final int GROUPS = 2;
    static final int CONSUMERS = 3;
    static final int PENDING = 4;
    static final int PENDING_BY_CONSUMER = 5;
    static final int RECEIPTS = 6;
    static final int RECEIPTS_BY_AGE = 7;

    // The value's numbers; an id takes two.
    static final int LAST_OWNER_NUMBER = 0;
    private static final int ENTRIES_ADDED = 1;
    private static final int LAST_ID = 2;
    private static final int MAX_DELETED_ID = 4;
    static final int RECEIPT_SECONDS = 6;
    static final int MAX_RECEIPTS = 7;

    /** An entry. Its fields and values, which alternate, are borrowed until another entry is read. */
    public record StreamEntry(StreamId id, List<Bytes> fieldsAndValues) {}

    private final Entry entry;
    private final StreamNodes nodes;

    StreamValue(Entry entry, EncodingLimits limits) {
        this.entry = entry;
        nodes = new StreamNodes(entry, limits);
    }

    /** The value of an entry of this type. */
    public static StreamValue of(Entry entry) {
        return entry.view(StreamValue.class);
    }

    public Entry entry() {
        return entry;
    }

    public StreamNodes nodes() {
        return nodes;
    }

    public StreamGroups groups() {
        return new StreamGroups(entry);
    }

    public StreamReceipts receipts() {
        return new StreamReceipts(entry);
    }

    public long size() {
        return entries().tree().size();
    }

    /** The highest id ever added. */
    public StreamId lastId() {
        return id(LAST_ID);
    }

    public void setLastId(StreamId id) {
        setId(LAST_ID, id);
    }

    public StreamId maxDeletedId() {
        return id(MAX_DELETED_ID);
    }

    public void setMaxDeletedId(StreamId id) {
        setId(MAX_DELETED_ID, id);
    }

    public long entriesAdded() {
        return entry.number(ENTRIES_ADDED);
    }

    public void setEntriesAdded(long count) {
        entry.setNumber(ENTRIES_ADDED, count);
    }

    /** The first entry's id, or 0-0. */
    public StreamId firstId() {
        return size() == 0 ? StreamId.MIN : idAt(0);
    }

    public StreamId idAt(long rank) {
        IdTree entries = entries();
        entries.tree().seekRank(rank);
        return entries.id();
    }

    /** The id must be after {@link #lastId}. */
    public void append(StreamId id, List<Bytes> fieldsAndValues) {
        nodes.append(id, fieldsAndValues, true, false);
        add(id, fieldsAndValues);
    }

    /** Like {@link #append}, with the nodes as a dump has them. */
    public void restore(StreamId id, List<Bytes> fieldsAndValues, boolean startsNode) {
        nodes.append(id, fieldsAndValues, false, startsNode);
        add(id, fieldsAndValues);
    }

    public @Nullable StreamEntry find(StreamId id) {
        IdTree entries = entries();
        return entries.seek(id) ? item(entries) : null;
    }

    public boolean contains(StreamId id) {
        return entries().seek(id);
    }

    public long countBefore(StreamId id) {
        return entries().countBefore(id);
    }

    public long countUpTo(StreamId id) {
        StreamId next = id.next();
        return next == null ? size() : countBefore(next);
    }

    /** Visits so many entries from a rank on, or from it back. The visitor must leave the entries alone. */
    public void visit(long firstRank, long count, boolean backwards, Consumer<StreamEntry> visitor) {
        var entries = new IdTree(entry.newCursor(ENTRIES, RecordLayout.LONG_NAME_VALUE));
        boolean more = count > 0 && entries.tree().seekRank(firstRank);
        for (long i = 0; more && i < count; i++) {
            visitor.accept(item(entries));
            more = backwards ? entries.tree().previous() : entries.tree().next();
        }
    }

    /** Returns whether there was such an entry. */
    public boolean delete(StreamId id) {
        IdTree entries = entries();
        if (!entries.seek(id)) {
            return false;
        }
        entries.tree().remove();
        nodes.onDeleted(id);
        if (id.isAfter(maxDeletedId())) {
            setMaxDeletedId(id);
        }
        return true;
    }

    public void removeFirst(long count) {
        if (count > 0) {
            entries().tree().removeRange(0, count);
            nodes.onTrimmed(size() == 0 ? null : firstId());
        }
    }

    /** Whether an entry from this id on may have been deleted from the middle. */
    public boolean hasGapsFrom(StreamId id) {
        StreamId deleted = maxDeletedId();
        return size() > 0 && !deleted.equals(StreamId.MIN) && !firstId().isAfter(deleted) && !id.isAfter(deleted);
    }

    /** How many entries were ever added up to this id, or {@link #UNKNOWN}. Only the stream's ends allow an answer. */
    public long addedUpTo(StreamId id) {
        int againstLast = id.compareTo(lastId());
        if (entriesAdded() == 0 || againstLast == 0 || (againstLast < 0 && size() == 0)) {
            return entriesAdded();
        }
        int againstFirst = id.compareTo(firstId());
        boolean noGaps = maxDeletedId().equals(StreamId.MIN) || firstId().isAfter(maxDeletedId());
        if (againstLast > 0 || againstFirst > 0 || !noGaps) {
            return UNKNOWN;
        }
        return entriesAdded() - size() + (againstFirst == 0 ? 1 : 0);
    }

    /** How many entries the group has still to read, where deletions allow that to be known. */
    public OptionalLong lagOf(StreamGroups.ConsumerGroup group) {
        boolean counted = entriesAdded() > 0 && group.entriesRead() != UNKNOWN && !hasGapsFrom(group.lastDelivered());
        long read = counted ? group.entriesRead() : addedUpTo(group.lastDelivered());
        return read == UNKNOWN ? OptionalLong.empty() : OptionalLong.of(entriesAdded() - read);
    }

    private void add(StreamId id, List<Bytes> fieldsAndValues) {
        WordList.pack(fieldsAndValues, packed -> entries().append(id, packed));
        setLastId(id);
        setEntriesAdded(entriesAdded() + 1);
    }

    private static StreamEntry item(IdTree entries) {
        return new StreamEntry(entries.id(), WordList.unpack(entries.tree().value()));
    }

    private IdTree entries() {
        return new IdTree(entry.tree(ENTRIES, RecordLayout.LONG_NAME_VALUE));
    }

    private StreamId id(int index) {
        return new StreamId(entry.number(index), entry.number(index + 1));
    }

    private void setId(int index, StreamId id) {
        entry.setNumber(index, id.millis());
        entry.setNumber(index + 1, id.sequence());
    }
}
