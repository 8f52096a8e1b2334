package io.baton.store.keyspace;

import io.baton.protocol.Bytes;

/** The way from a tree's root to one of its leaves, and the changes of shape along it. */
final class TreePath {
    static final int MIN_LEAF_BYTES = TreeNodes.MAX_LEAF_BYTES / 4;
    private static final int MAX_BRANCH_BYTES = 63 * TreeNodes.SLOT_BYTES;
    private static final int MAX_DEPTH = 16;

    private final RootReference root;
    private final long[] steps = new long[MAX_DEPTH];
    private final int[] turns = new int[MAX_DEPTH];
    private TreeNodes nodes;
    private RecordLayout layout;
    private int depth;

    TreePath(RootReference root, RecordLayout layout) {
        this.root = root;
        this.layout = layout;
        this.nodes = root.nodes();
    }

    void reset(RecordLayout newLayout) {
        layout = newLayout;
        nodes = root.nodes();
    }

    long leaf() {
        return steps[depth];
    }

    /** Goes to the leaf with the record of this rank, or to the last leaf, and returns the rank within it. */
    long descendToRank(long rank) {
        long rest = rank;
        long node = start();
        while (nodes.height(node) > 0) {
            int last = nodes.count(node) - 1;
            int index = 0;
            while (index < last && rest >= nodes.recordsBelow(node, index)) {
                rest -= nodes.recordsBelow(node, index++);
            }
            node = turn(index);
        }
        return rest;
    }

    void descendToFirstLeaf() {
        long node = start();
        while (nodes.height(node) > 0) {
            node = turn(0);
        }
    }

    void descendToLastLeaf() {
        long node = start();
        while (nodes.height(node) > 0) {
            node = turn(nodes.count(node) - 1);
        }
    }

    /** Goes to the leaf where this key and name belong. */
    void descendTo(long key, Bytes name) {
        long node = start();
        while (nodes.height(node) > 0) {
            // The levels above are few, and stay in the cache.
            if (depth > 1) {
                nodes.touchWhole(node);
            }
            int index = nodes.lastChildUpTo(node, key);
            node = turn(nodes.firstKeyBelow(node, index) == key ? breakTie(node, index, key, name) : index);
        }
        if (depth > 0) {
            nodes.touchWhole(node);
        }
    }

    /** Moves one leaf on (1) or back (-1). At the tree's edge it stays and returns false. */
    boolean stepLeaf(int direction) {
        int level = levelWithNeighbour(direction);
        if (level < 0) {
            return false;
        }
        depth = level;
        long node = turn(turns[level] + direction);
        while (nodes.height(node) > 0) {
            node = turn(direction > 0 ? 0 : nodes.count(node) - 1);
        }
        return true;
    }

    boolean isAtEdge(int direction) {
        return levelWithNeighbour(direction) < 0;
    }

    long recordsBeforeLeaf() {
        long records = 0;
        for (int level = 0; level < depth; level++) {
            records += nodes.recordsBefore(steps[level], turns[level]);
        }
        return records;
    }

    /** Copies whatever on the path is shared. Every change starts here. */
    void unshare() {
        root.beforeChange();
        for (int level = 0; level <= depth; level++) {
            relink(level, nodes.unshare(steps[level]));
        }
    }

    /** Moves the path's nodes out of draining slabs, as far down as they are not shared. */
    void evacuate() {
        for (int level = 0; level <= depth && !nodes.isShared(steps[level]); level++) {
            relink(level, nodes.evacuate(steps[level]));
        }
    }

    /** The leaf, now at this address, has gained or lost records but keeps its place. */
    void leafChanged(long leaf, int addedRecords, boolean atItsStart) {
        relink(depth, leaf);
        boolean first = atItsStart && layout.hasKey();
        for (int level = depth - 1; level >= 0; level--) {
            nodes.addRecords(steps[level], turns[level], addedRecords);
            if (first) {
                nodes.setFirstKeyBelow(steps[level], turns[level], firstKey(leaf));
                first = turns[level] == 0;
            }
        }
    }

    /** Replaces the leaf with two. The path is not valid afterwards. */
    void leafDivided(long left, long right) {
        steps[depth] = left;
        long added = right;
        for (int level = depth - 1; level >= 0; level--) {
            describe(steps[level], turns[level], steps[level + 1]);
            if (added != Arena.NULL) {
                steps[level] = withChild(steps[level], turns[level] + 1, added);
                added = splitIfFull(level);
            }
        }
        if (added != Arena.NULL) {
            long top = nodes.create(nodes.height(added) + 1, 2 * TreeNodes.SLOT_BYTES);
            steps[0] = withChild(withChild(top, 0, steps[0]), 1, added);
        }
        nodes.recount(steps[0]);
        root.set(steps[0]);
    }

    /** The leaf, now at this address, is empty or nearly so. The path is not valid afterwards. */
    void leafShrank(long leaf) {
        steps[depth] = leaf;
        for (int level = depth - 1; level >= 0; level--) {
            long node = steps[level + 1];
            if (nodes.count(node) == 0) {
                nodes.discard(node);
                steps[level] = withoutChild(steps[level], turns[level]);
            } else {
                describe(steps[level], turns[level], node);
                steps[level] = mergeIfSmall(steps[level], turns[level]);
            }
        }
        long top = steps[0];
        while (nodes.height(top) > 0 && nodes.count(top) == 1 && !nodes.isShared(top)) {
            long only = nodes.child(top, 0);
            nodes.discard(top);
            top = only;
        }
        if (nodes.count(top) == 0) {
            nodes.discard(top);
            top = Arena.NULL;
        } else {
            nodes.recount(top);
        }
        root.set(top);
    }

    /** The child for this key and name, where children up to {@code last} may begin with the same key. */
    private int breakTie(long branch, int last, long key, Bytes name) {
        int low = 0;
        int high = last;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (nodes.firstKeyBelow(branch, middle) < key || compareFirstName(nodes.child(branch, middle), name) <= 0) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    private long start() {
        depth = 0;
        steps[0] = root.get();
        return steps[0];
    }

    private long turn(int index) {
        turns[depth] = index;
        steps[depth + 1] = nodes.child(steps[depth], index);
        return steps[++depth];
    }

    private int levelWithNeighbour(int direction) {
        int level = depth - 1;
        while (level >= 0 && turns[level] == (direction > 0 ? nodes.count(steps[level]) - 1 : 0)) {
            level--;
        }
        return level;
    }

    private void relink(int level, long node) {
        if (steps[level] == node) {
            return;
        }
        steps[level] = node;
        if (level == 0) {
            root.set(node);
        } else {
            nodes.setChild(steps[level - 1], turns[level - 1], node);
        }
    }

    private long splitIfFull(int level) {
        long branch = steps[level];
        if (nodes.bodyLength(branch) <= MAX_BRANCH_BYTES) {
            return Arena.NULL;
        }
        int kept = nodes.count(branch) / 2;
        long tail = nodes.copyOfTail(branch, kept * TreeNodes.SLOT_BYTES, kept);
        steps[level] = nodes.closeGap(branch, kept * TreeNodes.SLOT_BYTES, nodes.bodyLength(tail), nodes.count(tail));
        return tail;
    }

    private long mergeIfSmall(long branch, int index) {
        int limit = (nodes.height(branch) == 1 ? TreeNodes.MAX_LEAF_BYTES : MAX_BRANCH_BYTES) * 3 / 4;
        for (int left = Math.max(0, index - 1); left <= index && left + 1 < nodes.count(branch); left++) {
            long one = nodes.child(branch, left);
            long other = nodes.child(branch, left + 1);
            if ((long) nodes.bodyLength(one) + nodes.bodyLength(other) <= limit) {
                describe(branch, left, nodes.merge(nodes.unshare(one), nodes.unshare(other)));
                return withoutChild(branch, left + 1);
            }
        }
        return branch;
    }

    private long withChild(long branch, int index, long child) {
        long grown = nodes.openGap(branch, index * TreeNodes.SLOT_BYTES, TreeNodes.SLOT_BYTES);
        describe(grown, index, child);
        return grown;
    }

    private long withoutChild(long branch, int index) {
        return nodes.closeGap(branch, index * TreeNodes.SLOT_BYTES, TreeNodes.SLOT_BYTES, 1);
    }

    private void describe(long branch, int index, long child) {
        nodes.setChild(branch, index, child);
        nodes.setRecordsBelow(branch, index, nodes.recount(child));
        nodes.setFirstKeyBelow(branch, index, firstKey(child));
    }

    private long firstKey(long node) {
        return nodes.height(node) == 0
                ? layout.key(nodes.buffer(node), TreeNodes.body(node))
                : nodes.firstKeyBelow(node, 0);
    }

    private int compareFirstName(long subtree, Bytes name) {
        long node = subtree;
        while (nodes.height(node) > 0) {
            node = nodes.child(node, 0);
        }
        return layout.compareName(nodes.buffer(node), TreeNodes.body(node), name);
    }
}
