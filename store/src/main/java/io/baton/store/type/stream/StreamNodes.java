package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.codec.ListpackSize;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.EncodingLimits;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The runs of entries that Redis would keep in one node each. Entries are not stored that way here, but approximate
 * trimming removes whole nodes, and dumps and {@code XINFO} show them.
 */
public final class StreamNodes {
    private static final long MAX_NODE_BYTES = 1 << 30;
    private static final long NODES_PER_TRIM = 100;
    private static final long MAX_TRIM_LIMIT = 1_000_000;
    private static final long TRIM_LIMIT_WITHOUT_NODE_SIZE = 10_000;

    // A node begins at an id, and holds the entries from there to the next node's. Its record has these fields.
    /** The id of the last entry that was put in it, which may be gone. */
    private static final int LAST_ID = 0;
    /** Its size in Redis. */
    private static final int BYTES = LAST_ID + StreamId.BYTES;
    /** A hash of its first entry's field names, which later entries need not repeat in Redis. */
    private static final int NAMES = BYTES + Long.BYTES;
    /** How many entries were ever put in it. */
    private static final int ADDED = NAMES + Long.BYTES;

    private final ByteBuffer node = ByteBuffer.allocate(ADDED + Integer.BYTES);
    private final Bytes record = Bytes.wrap(node.array());
    private final Entry entry;
    private final EncodingLimits limits;

    StreamNodes(Entry entry, EncodingLimits limits) {
        this.entry = entry;
        this.limits = limits;
    }

    static List<Bytes> namesOf(List<Bytes> fieldsAndValues) {
        List<Bytes> names = new ArrayList<>(fieldsAndValues.size() / 2);
        for (int i = 0; i < fieldsAndValues.size(); i += 2) {
            names.add(fieldsAndValues.get(i));
        }
        return names;
    }

    public long count() {
        return nodes().tree().size();
    }

    /** The number of entries in the nodes before this one; all of them if the rank is the number of nodes. */
    public long entriesBefore(long rank) {
        IdTree nodes = nodes();
        IdTree entries = new IdTree(entry.newCursor(StreamValue.ENTRIES, RecordLayout.LONG_NAME_VALUE));
        return nodes.tree().seekRank(rank)
                ? entries.countBefore(nodes.id())
                : entries.tree().size();
    }

    /** The most entries that an approximate trim removes unless it is told otherwise. */
    public long usualTrimLimit() {
        long perNode = Math.min(limits.streamNodeEntries().getAsLong(), MAX_TRIM_LIMIT);
        return perNode == 0 ? TRIM_LIMIT_WITHOUT_NODE_SIZE : Math.min(NODES_PER_TRIM * perNode, MAX_TRIM_LIMIT);
    }

    /** The most entries, up to a limit, that make up whole nodes at the start, all of which end before an id. */
    public long entriesInWholeNodes(long limit, @Nullable StreamId before) {
        long entries = 0;
        for (long rank = 0; rank < count(); rank++) {
            long including = entriesBefore(rank + 1);
            IdTree nodes = nodes();
            nodes.tree().seekRank(rank);
            if (including > limit
                    || (before != null
                            && !before.isAfter(StreamId.of(nodes.tree().value())))) {
                break;
            }
            entries = including;
        }
        return entries;
    }

    /** Notes an entry that is being appended, in a new node if that is demanded or the last is full. */
    void append(StreamId id, List<Bytes> fieldsAndValues, boolean mayStartNode, boolean mustStartNode) {
        IdTree nodes = nodes();
        long names = hashOfNames(fieldsAndValues);
        if (!mustStartNode && readLast(nodes) && !(mayStartNode && isFull(fieldsAndValues))) {
            count(id, nodes.id(), fieldsAndValues, names == node.getLong(NAMES));
            nodes.tree().setValue(record);
            return;
        }
        long header = ListpackSize.FRAME_BYTES + 3L * ListpackSize.of(0) + ListpackSize.of(fieldsAndValues.size() / 2);
        for (int i = 0; i < fieldsAndValues.size(); i += 2) {
            header += ListpackSize.of(fieldsAndValues.get(i));
        }
        node.putLong(BYTES, header).putLong(NAMES, names).putInt(ADDED, 0);
        count(id, id, fieldsAndValues, true);
        nodes.append(id, record);
    }

    /** Drops the node that held this entry, if that was its last. */
    void onDeleted(StreamId id) {
        IdTree nodes = nodes();
        nodes.seekFloor(id);
        long rank = nodes.tree().rank();
        if (entriesBefore(rank) == entriesBefore(rank + 1)) {
            nodes().tree().removeRange(rank, 1);
        }
    }

    /** Drops the nodes before the one that holds the first entry, or all if there is none. */
    void onTrimmed(@Nullable StreamId first) {
        IdTree nodes = nodes();
        nodes.tree()
                .removeRange(
                        0,
                        first != null && nodes.seekFloor(first)
                                ? nodes.tree().rank()
                                : nodes.tree().size());
    }

    private boolean readLast(IdTree nodes) {
        boolean found = nodes.tree().seekLast();
        if (found) {
            Bytes stored = nodes.tree().value();
            node.put(0, stored.array(), stored.offset(), stored.length());
        }
        return found;
    }

    private boolean isFull(List<Bytes> fieldsAndValues) {
        long maxBytes = limits.streamNodeBytes().getAsLong();
        long maxEntries = limits.streamNodeEntries().getAsLong();
        long bytes = node.getLong(BYTES);
        for (int i = 0; i < fieldsAndValues.size(); i++) {
            bytes += fieldsAndValues.get(i).length();
        }
        return bytes >= (maxBytes == 0 ? MAX_NODE_BYTES : Math.min(maxBytes, MAX_NODE_BYTES))
                || (maxEntries > 0 && node.getInt(ADDED) >= maxEntries);
    }

    /** Adds an entry to the node that begins at {@code first}. */
    private void count(StreamId id, StreamId first, List<Bytes> fieldsAndValues, boolean sameFields) {
        long size = (long) ListpackSize.of(0)
                + ListpackSize.of(id.millis() - first.millis())
                + ListpackSize.of(id.sequence() - first.sequence());
        for (int i = sameFields ? 1 : 0; i < fieldsAndValues.size(); i += sameFields ? 2 : 1) {
            size += ListpackSize.of(fieldsAndValues.get(i));
        }
        int pairs = fieldsAndValues.size() / 2;
        size += sameFields ? ListpackSize.of(pairs + 3L) : ListpackSize.of(pairs) + ListpackSize.of(2L * pairs + 4);
        int added = node.getInt(ADDED);
        node.putLong(LAST_ID, id.millis())
                .putLong(LAST_ID + Long.BYTES, id.sequence())
                .putLong(BYTES, node.getLong(BYTES) + size + ListpackSize.of(added + 1L) - ListpackSize.of(added))
                .putInt(ADDED, added + 1);
    }

    /** A collision would only make one node end a few bytes later than in Redis. */
    private long hashOfNames(List<Bytes> fieldsAndValues) {
        long hash = 0;
        for (int i = 0; i < fieldsAndValues.size(); i += 2) {
            hash = 1_000_003 * hash + entry.hashOf(fieldsAndValues.get(i));
        }
        return hash;
    }

    private IdTree nodes() {
        return new IdTree(entry.tree(StreamValue.NODES, RecordLayout.LONG_NAME_VALUE));
    }
}
