package io.baton.store.keyspace;

/** Where a tree hangs. */
interface RootReference {
    TreeNodes nodes();

    /** {@link Arena#NULL} for an empty tree. */
    long get();

    void set(long node);

    /** Called before the tree is touched; it may share the root with a snapshot. */
    void beforeChange();
}
