package io.baton.store.keyspace;

/** The place that holds the address of a tree's root. */
interface RootReference {
    TreeNodes nodes();

    /** {@link Arena#NULL} for an empty tree. */
    long get();

    void set(long node);

    /** Called before the tree is touched; it may share the root with a snapshot. */
    void beforeChange();
}
