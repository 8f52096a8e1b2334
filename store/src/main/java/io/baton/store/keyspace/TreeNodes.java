package io.baton.store.keyspace;

import java.nio.ByteBuffer;

/**
 * The blocks that trees and long strings are made of. A node is a header and a body: records in a leaf, child slots in
 * a branch. Nodes count their references, so sharing a whole tree with a snapshot or a copy costs one increment, and a
 * writer copies only the shared nodes on its path.
 */
final class TreeNodes {
    /** A branch's slot: the child, the records below it, and the first of their keys. */
    static final int SLOT_BYTES = 24;

    static final int HEADER_BYTES = 16;
    static final int MAX_LEAF_BYTES = 1024 - HEADER_BYTES;
    private static final int REFERENCES = 0;
    private static final int BODY_LENGTH = 4;
    private static final int COUNT = 8;
    private static final int HEIGHT = 10;
    /** The count, the height, and in a branch the number of records below it, make one 64-bit word. */
    private static final int RECORDS_SHIFT = 24;

    private static final int MAX_TOUCHED_BYTES = 1536;

    private final Arena arena;
    private final LongQueue unreferenced = new LongQueue();
    private final LongQueue leftBySnapshot = new LongQueue();

    TreeNodes(Arena arena) {
        this.arena = arena;
    }

    /** An empty node, with room for so many bytes. */
    long create(int height, int room) {
        long node = arena.allocate(Math.addExact(HEADER_BYTES, room));
        int at = Arena.offset(node);
        buffer(node).putInt(at + REFERENCES, 1).putInt(at + BODY_LENGTH, 0).putLong(at + COUNT, 0);
        buffer(node).put(at + HEIGHT, (byte) height);
        return node;
    }

    ByteBuffer buffer(long node) {
        return arena.buffer(node);
    }

    /** Where the body starts in {@link #buffer}. */
    static int body(long node) {
        return Arena.offset(node) + HEADER_BYTES;
    }

    int bodyLength(long node) {
        return getInt(node, BODY_LENGTH);
    }

    int room(long node) {
        return arena.capacity(node) - HEADER_BYTES;
    }

    /** Records in a leaf, children in a branch. */
    int count(long node) {
        return buffer(node).getChar(Arena.offset(node) + COUNT);
    }

    /** Zero for a leaf. */
    int height(long node) {
        return buffer(node).get(Arena.offset(node) + HEIGHT);
    }

    void resize(long node, int count, int bodyLength) {
        int at = Arena.offset(node);
        buffer(node).putChar(at + COUNT, (char) count).putInt(at + BODY_LENGTH, bodyLength);
    }

    long child(long branch, int index) {
        return buffer(branch).getLong(body(branch) + index * SLOT_BYTES);
    }

    long recordsBelow(long branch, int index) {
        return buffer(branch).getLong(body(branch) + index * SLOT_BYTES + 8);
    }

    long firstKeyBelow(long branch, int index) {
        return buffer(branch).getLong(body(branch) + index * SLOT_BYTES + 16);
    }

    /** The last child whose first key is not above this one, or else the first. No jump here depends on a key. */
    int lastChildUpTo(long branch, long key) {
        ByteBuffer buffer = buffer(branch);
        int firstKeys = body(branch) + 16;
        int low = 0;
        for (int left = count(branch); left > 1; left -= left / 2) {
            int middle = low + left / 2;
            low = buffer.getLong(firstKeys + middle * SLOT_BYTES) <= key ? middle : low;
        }
        return low;
    }

    void setChild(long branch, int index, long child) {
        buffer(branch).putLong(body(branch) + index * SLOT_BYTES, child);
    }

    void setRecordsBelow(long branch, int index, long records) {
        buffer(branch).putLong(body(branch) + index * SLOT_BYTES + 8, records);
    }

    void setFirstKeyBelow(long branch, int index, long key) {
        buffer(branch).putLong(body(branch) + index * SLOT_BYTES + 16, key);
    }

    long records(long node) {
        return height(node) == 0 ? count(node) : buffer(node).getLong(Arena.offset(node) + COUNT) >>> RECORDS_SHIFT;
    }

    /** Notes that a child has gained or lost records. */
    void addRecords(long branch, int index, long records) {
        ByteBuffer buffer = buffer(branch);
        int below = body(branch) + index * SLOT_BYTES + 8;
        int total = Arena.offset(branch) + COUNT;
        buffer.putLong(below, buffer.getLong(below) + records);
        buffer.putLong(total, buffer.getLong(total) + (records << RECORDS_SHIFT));
    }

    /** Brings {@link #records} up to date after any other change to a node's slots, and returns it. */
    long recount(long node) {
        if (height(node) > 0) {
            int total = Arena.offset(node) + COUNT;
            long missing = recordsBefore(node, count(node)) - records(node);
            buffer(node).putLong(total, buffer(node).getLong(total) + (missing << RECORDS_SHIFT));
        }
        return records(node);
    }

    /** The records below a branch's first {@code index} children. */
    long recordsBefore(long branch, int index) {
        ByteBuffer buffer = buffer(branch);
        long total = 0;
        for (int i = 0; i < index; i++) {
            total += buffer.getLong(body(branch) + i * SLOT_BYTES + 8);
        }
        return total;
    }

    /** Starts loading a node's lines all at once, which a search would wait for one after another. */
    void touchWhole(long node) {
        arena.touchRange(node, HEADER_BYTES + Math.min(bodyLength(node), MAX_TOUCHED_BYTES));
    }

    /** Makes room for one item at a position in the body. Returns the node, which may have moved. */
    long openGap(long node, int position, int bytes) {
        int length = bodyLength(node);
        long target = length + bytes <= room(node) ? node : moveTo(node, withSpare(length + bytes));
        ByteBuffer buffer = buffer(target);
        if (position < length) {
            buffer.put(body(target) + position + bytes, buffer, body(target) + position, length - position);
        }
        resize(target, count(target) + 1, length + bytes);
        return target;
    }

    /** Removes some items from the body. Returns the node, which may have moved. */
    long closeGap(long node, int position, int bytes, int items) {
        int length = bodyLength(node) - bytes;
        ByteBuffer buffer = buffer(node);
        if (position < length) {
            buffer.put(body(node) + position, buffer, body(node) + position + bytes, length - position);
        }
        resize(node, count(node) - items, length);
        return length > 0 && length + 32 < room(node) * 2L / 3 ? moveTo(node, length) : node;
    }

    /** A new node with the items from {@code index} on, which start at {@code position}. The caller removes them. */
    long copyOfTail(long node, int position, int index) {
        int bytes = bodyLength(node) - position;
        long tail = create(height(node), bytes);
        buffer(tail).put(body(tail), buffer(node), body(node) + position, bytes);
        resize(tail, count(node) - index, bytes);
        recount(tail);
        return tail;
    }

    /** Joins two neighbours that are not shared, and returns the result. */
    long merge(long left, long right) {
        int leftLength = bodyLength(left);
        long merged = withRoom(left, leftLength + bodyLength(right));
        buffer(merged).put(body(merged) + leftLength, buffer(right), body(right), bodyLength(right));
        resize(merged, count(merged) + count(right), leftLength + bodyLength(right));
        arena.free(right);
        return merged;
    }

    /** Returns the node, moved if it had less room. */
    long withRoom(long node, int bytes) {
        return bytes <= room(node) ? node : moveTo(node, bytes);
    }

    boolean isShared(long node) {
        return getInt(node, REFERENCES) > 1;
    }

    /** Returns a node that the caller may change: this one, or a copy if it is shared. */
    long unshare(long node) {
        if (!isShared(node)) {
            return node;
        }
        long copy = copyOfTail(node, 0, 0);
        for (int i = height(copy) == 0 ? -1 : count(copy) - 1; i >= 0; i--) {
            retain(child(copy, i));
        }
        dropReference(node);
        arena.adjustLiveBytes(-arena.capacity(node));
        return copy;
    }

    /** Adds a reference from another key, for which the whole tree counts again. */
    void share(long node) {
        retain(node);
        arena.adjustLiveBytes(bytesUnder(node));
    }

    void retain(long node) {
        if (node != Arena.NULL) {
            putInt(node, REFERENCES, getInt(node, REFERENCES) + 1);
        }
    }

    /** Drops a key's reference. A large tree is left to {@link #reclaimSome}. */
    void release(long node) {
        if (node == Arena.NULL) {
            return;
        }
        if (isShared(node)) {
            dropReference(node);
            arena.adjustLiveBytes(-bytesUnder(node));
        } else if (height(node) > 1) {
            unreferenced.add(node);
        } else {
            dismantle(node);
        }
    }

    /** Drops a snapshot's reference, which never counted as live. */
    void releaseForSnapshot(long node) {
        if (node == Arena.NULL) {
            return;
        }
        if (isShared(node)) {
            dropReference(node);
        } else if (height(node) > 1) {
            leftBySnapshot.add(node);
        } else {
            dismantleForSnapshot(node);
        }
    }

    /** Frees a node whose children, if any, have found another parent. */
    void discard(long node) {
        arena.free(node);
    }

    /** Frees part of the released trees, and returns false if there was nothing to free. */
    boolean reclaimSome() {
        if (!unreferenced.isEmpty()) {
            dismantle(unreferenced.removeLast());
        } else if (!leftBySnapshot.isEmpty()) {
            dismantleForSnapshot(leftBySnapshot.removeLast());
        } else {
            return false;
        }
        return true;
    }

    int awaitingReclaim() {
        return unreferenced.size() + leftBySnapshot.size();
    }

    /** Moves the node out of a draining slab, unless another parent points at it too. */
    long evacuate(long node) {
        return node == Arena.NULL || isShared(node) ? node : arena.evacuate(node);
    }

    /** The memory under a node: exact for one branch of leaves, and scaled up from the middle child above that. */
    long estimateBytes(long node) {
        if (node == Arena.NULL) {
            return 0;
        }
        long bytes = arena.capacity(node);
        if (height(node) > 1) {
            int middle = count(node) / 2;
            return bytes
                    + (long) ((double) estimateBytes(child(node, middle)) / recordsBelow(node, middle) * records(node));
        }
        for (int i = height(node) == 0 ? -1 : count(node) - 1; i >= 0; i--) {
            bytes += arena.capacity(child(node, i));
        }
        return bytes;
    }

    private void dismantle(long node) {
        for (int i = height(node) == 0 ? -1 : count(node) - 1; i >= 0; i--) {
            release(child(node, i));
        }
        arena.free(node);
    }

    private void dismantleForSnapshot(long node) {
        for (int i = height(node) == 0 ? -1 : count(node) - 1; i >= 0; i--) {
            releaseForSnapshot(child(node, i));
        }
        arena.freeForSnapshot(node);
    }

    private void dropReference(long node) {
        putInt(node, REFERENCES, getInt(node, REFERENCES) - 1);
    }

    /** Exact. It reads only the branches, which are a fortieth of a tree. */
    private long bytesUnder(long node) {
        if (node == Arena.NULL || height(node) <= 1) {
            return estimateBytes(node);
        }
        long bytes = arena.capacity(node);
        for (int i = count(node) - 1; i >= 0; i--) {
            bytes += bytesUnder(child(node, i));
        }
        return bytes;
    }

    /** With some room to spare, a growing leaf is moved half as often. */
    private static int withSpare(int bytes) {
        return Math.max(bytes, Math.min(bytes + bytes / 8, MAX_LEAF_BYTES));
    }

    private long moveTo(long node, int room) {
        return arena.reallocate(node, HEADER_BYTES + bodyLength(node), Math.addExact(HEADER_BYTES, room));
    }

    private int getInt(long node, int field) {
        return buffer(node).getInt(Arena.offset(node) + field);
    }

    private void putInt(long node, int field, int value) {
        buffer(node).putInt(Arena.offset(node) + field, value);
    }
}
