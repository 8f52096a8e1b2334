package io.baton.server.node;

/** The phases of a node's life. Within one, steps run one after another, in the order of their features. */
public enum Phase {
    /** Every command is known. Reads what the configuration refers to, such as users. Writes nothing. */
    CONFIGURE,
    /** Under {@code --check} only, in place of the rest: finds what would stop the start. Writes nothing. */
    CHECK,
    /** Does what must precede the first client. */
    PREPARE,
    /** Opens the ports. A second process on the same files fails here, before it has written to any. */
    LISTEN,
    /** Takes up what the last run left: the data, the role, the groups. */
    RECOVER,
    /** Lets all commands in. */
    SERVE,
    /** A shutdown has gone through. Its steps run in reverse order. */
    STOP,
    /** A node inside another program is being killed. The steps must finish at once. */
    HALT,
    /** The process is about to end, for whatever reason. The steps run on the main thread, and may block. */
    EXIT
}
