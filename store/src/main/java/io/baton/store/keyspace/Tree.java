package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import java.nio.ByteBuffer;

/**
 * A sequence of records, and a cursor in it: a B+tree of packed leaves that knows ranks. Every collection is made of
 * these. A small one is a single leaf. {@link #seek} needs the owner to keep the records ordered by key, then name.
 *
 * <p>Seek first, then read, step or make one change; after a change, seek again. Bytes that are read are borrowed until
 * the same part of another record is read.
 */
public final class Tree {
    private static final ByteBuffer NO_LEAF = ByteBuffer.allocate(0);

    private final RootReference root;
    private final TreePath path;
    private final ScratchBuffer names = new ScratchBuffer();
    private final ScratchBuffer values = new ScratchBuffer();
    private TreeNodes nodes;
    private RecordLayout layout;

    // The cursor: a record's index in its leaf and its offset in the leaf's buffer. It may stand after the last record.
    private ByteBuffer leaf = NO_LEAF;
    private int leafCount;
    private int index;
    private int record;

    // Records have no back links, so stepping back notes the offsets of a leaf's records once.
    private int[] offsets = new int[0];
    private int knownOffsets;

    Tree(RootReference root, RecordLayout layout) {
        this.root = root;
        this.layout = layout;
        this.nodes = root.nodes();
        this.path = new TreePath(root, layout);
    }

    /** Points the cursor at the tree that the root now refers to. */
    Tree reset(RecordLayout newLayout) {
        layout = newLayout;
        nodes = root.nodes();
        path.reset(newLayout);
        forgetPosition();
        return this;
    }

    public boolean isEmpty() {
        return root.get() == Arena.NULL;
    }

    public long size() {
        long top = root.get();
        return top == Arena.NULL ? 0 : nodes.records(top);
    }

    /** Goes to the first record that is not before this key and name, and returns whether it has exactly them. */
    public boolean seek(long key, Bytes name) {
        if (isEmpty()) {
            return forgetPosition();
        }
        path.descendTo(key, name);
        for (enterLeaf(); index < leafCount; advance()) {
            long found = layout.key(leaf, record);
            int order = found == key ? layout.compareName(leaf, record, name) : Long.compare(found, key);
            if (order >= 0) {
                return order == 0;
            }
        }
        return false;
    }

    /** Searches all records in turn. Without a match it ends up after the last one. */
    public boolean seekName(Bytes name) {
        for (boolean more = seekFirst(); more; more = hasRecord()) {
            if (seekNameInLeaf(name)) {
                return true;
            }
        }
        return false;
    }

    /** Goes to the first record, if there is one. */
    public boolean seekFirst() {
        if (isEmpty()) {
            return forgetPosition();
        }
        path.descendToFirstLeaf();
        enterLeaf();
        return true;
    }

    /** Goes to the record of this rank, counted from 0, and returns false if that is past the last one. */
    public boolean seekRank(long rank) {
        if (isEmpty()) {
            return forgetPosition();
        }
        long wanted = path.descendToRank(rank);
        enterLeaf();
        if (wanted >= leafCount) {
            skipLeaf();
            return false;
        }
        while (index < wanted) {
            advance();
        }
        return true;
    }

    /** Goes to after the last record. */
    public void seekEnd() {
        if (isEmpty()) {
            forgetPosition();
        } else {
            path.descendToLastLeaf();
            enterLeaf();
            skipLeaf();
        }
    }

    /** Goes to the last record, if there is one. */
    public boolean seekLast() {
        seekEnd();
        return previous();
    }

    /** Whether the cursor is at a record, rather than after the last. */
    public boolean hasRecord() {
        return index < leafCount || enterNextLeaf();
    }

    /** Steps on, and returns whether there is a record. */
    public boolean next() {
        if (hasRecord()) {
            advance();
        }
        return hasRecord();
    }

    /** Steps back, or stays and returns false at the first record. */
    public boolean previous() {
        if (index == 0) {
            if (leafCount == 0 || !path.stepLeaf(-1)) {
                return false;
            }
            enterLeaf();
            skipLeaf();
        }
        if (index > knownOffsets) {
            noteOffsets();
        }
        record = offsets[--index];
        return true;
    }

    /** The number of records before the cursor. */
    public long rank() {
        return leafCount == 0 ? 0 : path.recordsBeforeLeaf() + index;
    }

    public long key() {
        requireRecord();
        return layout.key(leaf, record);
    }

    public Bytes name() {
        requireRecord();
        return names.copyOf(leaf, layout.nameStart(leaf, record), layout.nameLength(leaf, record));
    }

    /** Writes {@link #name} as a bulk string, without the copy between. */
    public void writeName(RespWriter reply) {
        requireRecord();
        reply.bulk(leaf, layout.nameStart(leaf, record), layout.nameLength(leaf, record));
    }

    public Bytes value() {
        requireRecord();
        return values.copyOf(leaf, layout.valueStart(leaf, record), layout.valueLength(leaf, record));
    }

    /** Puts a record before the cursor. Parts that the layout lacks are ignored. */
    public void insert(long key, Bytes name, Bytes value) {
        int size = layout.sizeOf(name, value);
        if (isEmpty()) {
            root.beforeChange();
            root.set(newLeaf(key, name, value, size, size));
        } else if (size <= TreeNodes.MAX_LEAF_BYTES - nodes.bodyLength(path.leaf())) {
            int position = beginChange();
            long grown = nodes.openGap(path.leaf(), position, size);
            layout.write(nodes.buffer(grown), TreeNodes.body(grown) + position, key, name, value);
            path.leafChanged(grown, 1, index == 0);
        } else if (startsNewLeaf(size)) {
            beginChange();
            // A leaf of a large tree gets its full size at once, so that it is not moved again and again as it fills.
            int room = (int) Math.min(TreeNodes.MAX_LEAF_BYTES, size() * size / 2);
            long added = newLeaf(key, name, value, size, Math.max(size, room));
            path.leafDivided(index == 0 ? added : path.leaf(), index == 0 ? path.leaf() : added);
        } else {
            long rank = rank();
            splitLeaf(size > TreeNodes.MAX_LEAF_BYTES / 2 ? index : leafCount / 2);
            seekRank(rank);
            insert(key, name, value);
        }
        forgetPosition();
    }

    /** Gives the record another value. */
    public void setValue(Bytes value) {
        requireRecord();
        if (value.length() != layout.valueLength(leaf, record)) {
            replace(key(), name(), value);
            return;
        }
        int position = beginChange();
        ByteBuffer own = nodes.buffer(path.leaf());
        value.copyTo(own, layout.valueStart(own, TreeNodes.body(path.leaf()) + position));
        forgetPosition();
    }

    /** Puts another record in this one's place. */
    public void replace(long key, Bytes name, Bytes value) {
        long rank = rank();
        // Inserting first means that running out of memory loses nothing.
        insert(key, name, value);
        seekRank(rank + 1);
        remove();
    }

    public void remove() {
        requireRecord();
        removeFromLeaf(1);
    }

    public void removeRange(long firstRank, long count) {
        if (firstRank == 0 && count >= size()) {
            clear();
            return;
        }
        long left = count;
        while (left > 0 && seekRank(firstRank)) {
            int records = (int) Math.min(left, leafCount - index);
            removeFromLeaf(records);
            left -= records;
        }
    }

    public void clear() {
        if (!isEmpty()) {
            root.beforeChange();
            nodes.release(root.get());
            root.set(Arena.NULL);
            forgetPosition();
        }
    }

    /** Moves the leaf at this rank out of a draining slab. Returns the next leaf's first rank, or 0 after the last. */
    long evacuateLeaf(long rank) {
        if (isEmpty()) {
            return 0;
        }
        path.descendToRank(rank);
        long next = path.isAtEdge(1) ? 0 : path.recordsBeforeLeaf() + nodes.count(path.leaf());
        path.evacuate();
        forgetPosition();
        return next;
    }

    private boolean seekNameInLeaf(Bytes name) {
        int at = record;
        int passed = index;
        while (passed < leafCount && !layout.hasName(leaf, at, name)) {
            at = layout.end(leaf, at);
            passed++;
        }
        record = at;
        index = passed;
        return passed < leafCount;
    }

    private void removeFromLeaf(int records) {
        int end = record;
        for (int i = 0; i < records; i++) {
            end = layout.end(leaf, end);
        }
        int bytes = end - record;
        int position = beginChange();
        long shrunk = nodes.closeGap(path.leaf(), position, bytes, records);
        int length = nodes.bodyLength(shrunk);
        if (length == 0 || (length < TreePath.MIN_LEAF_BYTES && length + bytes >= TreePath.MIN_LEAF_BYTES)) {
            path.leafShrank(shrunk);
        } else {
            path.leafChanged(shrunk, -records, index == 0);
        }
        forgetPosition();
    }

    /** Pushing at an end leaves full leaves behind, and a large record is never copied to make room beside it. */
    private boolean startsNewLeaf(int size) {
        boolean atLeafEdge = index == 0 || index == leafCount;
        return atLeafEdge
                && (leafCount == 1 || size > TreeNodes.MAX_LEAF_BYTES / 2 || path.isAtEdge(index == 0 ? -1 : 1));
    }

    private void splitLeaf(int keptRecords) {
        enterLeaf();
        while (index < keptRecords) {
            advance();
        }
        int position = beginChange();
        long tail = nodes.copyOfTail(path.leaf(), position, keptRecords);
        path.leafDivided(nodes.closeGap(path.leaf(), position, nodes.bodyLength(tail), nodes.count(tail)), tail);
    }

    private long newLeaf(long key, Bytes name, Bytes value, int size, int room) {
        long created = nodes.create(0, room);
        nodes.resize(created, 1, size);
        layout.write(nodes.buffer(created), TreeNodes.body(created), key, name, value);
        return created;
    }

    /** Makes the leaf writable, which may move it, and returns the cursor's position in its body. */
    private int beginChange() {
        if (leafCount == 0) {
            throw new IllegalStateException("a change needs a seek first");
        }
        int position = record - TreeNodes.body(path.leaf());
        path.unshare();
        return position;
    }

    private boolean enterNextLeaf() {
        boolean found = leafCount > 0 && path.stepLeaf(1);
        if (found) {
            enterLeaf();
        }
        return found;
    }

    private void enterLeaf() {
        long node = path.leaf();
        leaf = nodes.buffer(node);
        leafCount = nodes.count(node);
        index = 0;
        record = TreeNodes.body(node);
        knownOffsets = 0;
    }

    private void skipLeaf() {
        index = leafCount;
        record = TreeNodes.body(path.leaf()) + nodes.bodyLength(path.leaf());
    }

    private void advance() {
        record = layout.end(leaf, record);
        index++;
    }

    private void noteOffsets() {
        if (offsets.length < index) {
            offsets = new int[2 * index];
        }
        int at = TreeNodes.body(path.leaf());
        for (knownOffsets = 0; knownOffsets < index; knownOffsets++) {
            offsets[knownOffsets] = at;
            at = layout.end(leaf, at);
        }
    }

    private void requireRecord() {
        if (!hasRecord()) {
            throw new IllegalStateException("the cursor is at no record");
        }
    }

    /** Returns false, for the seeks that find nothing. */
    private boolean forgetPosition() {
        leaf = NO_LEAF;
        leafCount = 0;
        index = 0;
        return false;
    }
}
