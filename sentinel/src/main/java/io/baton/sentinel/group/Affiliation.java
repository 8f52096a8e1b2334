package io.baton.sentinel.group;

/** Whether the server at a known address belongs to the group. */
public enum Affiliation {
    /** Too little is known of it so far. */
    UNKNOWN,
    IN_GROUP,
    /** Another server than before, without data: it may be taken in. */
    NEWCOMER,
    /** Another server than before, with data of its own, which becoming a replica would erase. */
    STRANGER
}
