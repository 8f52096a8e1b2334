package io.baton.server.command;

import java.util.Locale;

/** What a command does with a key. The first four say how the value is used: read, changed, overwritten or removed. */
public enum KeyFlag {
    RO,
    RW,
    OW,
    RM,
    ACCESS,
    UPDATE,
    INSERT,
    DELETE,
    NOT_KEY,
    INCOMPLETE,
    VARIABLE_FLAGS;

    public String label() {
        return compareTo(RM) <= 0 ? name() : name().toLowerCase(Locale.ROOT);
    }
}
