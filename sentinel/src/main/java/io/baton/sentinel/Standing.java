package io.baton.sentinel;

/** Whether the server at a known address belongs to the group. */
enum Standing {
    /** There is too little to go by, so far. */
    UNKNOWN,
    MEMBER,
    /** Another server than before, without data: it may be taken in. */
    NEWCOMER,
    /** Another server than before, with data of its own, which becoming a replica would erase. */
    STRANGER
}
