package io.baton.store.keyspace;

/** The root of a tree that belongs to no key, and so is never shared. */
final class OwnRoot implements RootReference {
    private final TreeNodes nodes;
    private long top = Arena.NULL;

    OwnRoot(TreeNodes nodes) {
        this.nodes = nodes;
    }

    @Override
    public TreeNodes nodes() {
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
        // Nobody observes it.
    }
}
