package io.baton.server.type;

import io.baton.net.Bytes;
import io.baton.server.store.Entry;
import io.baton.server.store.Layout;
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

    /**
     * A node begins at an id, and holds the entries from there to the next node's.
     *
     * @param last the id of the last entry that was put in it, which may be gone
     * @param added entries that were ever put in it
     * @param bytes its size in Redis
     * @param fields the field names of its first entry, which later entries need not repeat in Redis
     */
    private record Node(StreamId first, StreamId last, int added, long bytes, List<Bytes> fields) {
        Bytes encode() {
            List<Bytes> words = new ArrayList<>();
            words.add(Bytes.wrap(
                    ByteBuffer.allocate(12).putInt(added).putLong(bytes).array()));
            words.add(last.toBytes());
            words.addAll(fields);
            return WordList.pack(words);
        }

        Node with(StreamId id, List<Bytes> fieldsAndValues) {
            boolean sameFields = namesOf(fieldsAndValues).equals(fields);
            long size = (long) ListpackSize.of(0)
                    + ListpackSize.of(id.millis() - first.millis())
                    + ListpackSize.of(id.sequence() - first.sequence());
            for (int i = sameFields ? 1 : 0; i < fieldsAndValues.size(); i += sameFields ? 2 : 1) {
                size += ListpackSize.of(fieldsAndValues.get(i));
            }
            int pairs = fieldsAndValues.size() / 2;
            size += sameFields ? ListpackSize.of(pairs + 3L) : ListpackSize.of(pairs) + ListpackSize.of(2L * pairs + 4);
            return new Node(
                    first, id, added + 1, bytes + size + ListpackSize.of(added + 1L) - ListpackSize.of(added), fields);
        }
    }

    private final Entry entry;
    private final Limits limits;

    StreamNodes(Entry entry, Limits limits) {
        this.entry = entry;
        this.limits = limits;
    }

    public static List<Bytes> namesOf(List<Bytes> fieldsAndValues) {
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
        IdTree entries = new IdTree(entry.newCursor(StreamValue.ENTRIES, Layout.LONG_NAME_VALUE));
        return nodes.tree().seekRank(rank)
                ? entries.countBefore(nodes.id())
                : entries.tree().size();
    }

    /** The most entries that an approximate trim removes unless it is told otherwise. */
    public long usualTrimLimit() {
        long perNode = Math.min(limits.streamNodeEntries.get(), MAX_TRIM_LIMIT);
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
                    || (before != null && !before.isAfter(read(nodes).last()))) {
                break;
            }
            entries = including;
        }
        return entries;
    }

    /** Notes an entry that is being appended, in a new node if that is demanded or the last is full. */
    void append(StreamId id, List<Bytes> fieldsAndValues, boolean mayStartNode, boolean mustStartNode) {
        IdTree nodes = nodes();
        Node last = nodes.tree().seekLast() ? read(nodes) : null;
        if (last == null || mustStartNode || (mayStartNode && isFull(last, fieldsAndValues))) {
            List<Bytes> names = namesOf(fieldsAndValues);
            long header = ListpackSize.FRAME_BYTES
                    + 3L * ListpackSize.of(0)
                    + ListpackSize.of(names.size())
                    + names.stream().mapToLong(ListpackSize::of).sum();
            nodes.append(
                    id,
                    new Node(id, id, 0, header, names).with(id, fieldsAndValues).encode());
        } else {
            nodes.tree().setValue(last.with(id, fieldsAndValues).encode());
        }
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

    private boolean isFull(Node node, List<Bytes> fieldsAndValues) {
        long maxBytes = limits.streamNodeBytes.get();
        long maxEntries = limits.streamNodeEntries.get();
        long added = fieldsAndValues.stream().mapToLong(Bytes::length).sum();
        return node.bytes() + added >= (maxBytes == 0 ? MAX_NODE_BYTES : Math.min(maxBytes, MAX_NODE_BYTES))
                || (maxEntries > 0 && node.added() >= maxEntries);
    }

    private static Node read(IdTree nodes) {
        List<Bytes> words = WordList.unpack(nodes.tree().value());
        ByteBuffer numbers = ByteBuffer.wrap(words.get(0).toArray());
        return new Node(
                nodes.id(),
                StreamId.of(words.get(1)),
                numbers.getInt(),
                numbers.getLong(),
                words.subList(2, words.size()));
    }

    private IdTree nodes() {
        return new IdTree(entry.tree(StreamValue.NODES, Layout.LONG_NAME_VALUE));
    }
}
