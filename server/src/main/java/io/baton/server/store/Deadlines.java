package io.baton.server.store;

import io.baton.net.Bytes;

/** Entries in the order in which they expire. */
final class Deadlines implements Root {
    private static final int ADDRESS_BYTES = 6;

    private final Nodes nodes;
    private final Tree tree;
    private final Bytes name = Bytes.wrap(new byte[ADDRESS_BYTES]);
    private long top = Arena.NULL;

    Deadlines(Nodes nodes) {
        this.nodes = nodes;
        this.tree = new Tree(this, Layout.LONG_NAME);
    }

    long size() {
        return tree.size();
    }

    void add(long atMillis, long entry) {
        tree.seek(atMillis, nameOf(entry));
        tree.insert(atMillis, name, Bytes.EMPTY);
    }

    void remove(long atMillis, long entry) {
        if (!tree.seek(atMillis, nameOf(entry))) {
            throw new IllegalStateException("the entry has no deadline");
        }
        tree.remove();
    }

    /** The entry with the nth soonest deadline, or {@link Arena#NULL}. */
    long entryAt(long rank) {
        if (!tree.seekRank(rank)) {
            return Arena.NULL;
        }
        Bytes found = tree.name();
        long entry = 0;
        for (int i = 0; i < ADDRESS_BYTES; i++) {
            entry = entry << Byte.SIZE | (found.at(i) & 0xFF);
        }
        return entry;
    }

    long countBefore(long atMillis) {
        tree.seek(atMillis, Bytes.EMPTY);
        return tree.rank();
    }

    Tree tree() {
        return tree;
    }

    @Override
    public Nodes nodes() {
        return nodes;
    }

    @Override
    public long get() {
        return top;
    }

    @Override
    public void set(long node) {
        top = node;
    }

    @Override
    public void beforeChange() {
        // Snapshots read expiry times from the entries.
    }

    private Bytes nameOf(long entry) {
        for (int i = 0; i < ADDRESS_BYTES; i++) {
            name.array()[i] = (byte) (entry >>> (Byte.SIZE * (ADDRESS_BYTES - 1 - i)));
        }
        return name;
    }
}
