package io.baton.server.node;

/**
 * One thing that a node can do, such as ACL, scripts or replication. A feature gets what it needs through its
 * constructor, and adds what it offers in {@link #install}. A mode is a list of features.
 */
public interface Feature {
    /** Stands in a list for a feature that is switched off. */
    Feature NONE = node -> {};

    /** Called once, on the loop, before the node starts. */
    void install(Extensions node);
}
