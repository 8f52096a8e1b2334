package io.baton.store.rdb;

/** The versions of the dump format, and the codes that stand between its values. */
final class RdbFormat {
    static final String MAGIC = "REDIS";
    static final int WRITTEN_VERSION = 10;
    static final int NEWEST_VERSION = 12;
    static final int FIRST_VERSION_WITH_CHECKSUM = 5;

    // Codes of values. Each value type declares its own; these are the ones that the reader knows itself.
    static final int STRING = 0;
    static final int OLD_MODULE = 6;
    static final int MODULE = 7;

    // What stands between values.
    static final int SLOT_INFO = 244;
    static final int FUNCTION = 245;
    static final int OLD_FUNCTION = 246;
    static final int MODULE_AUX = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUX = 250;
    static final int DATABASE_SIZE = 251;
    static final int EXPIRY_MILLIS = 252;
    static final int EXPIRY_SECONDS = 253;
    static final int SELECT = 254;
    static final int END = 255;

    private RdbFormat() {}

    /** An auxiliary field of Baton's own, which Redis passes over. */
    static final String HISTORY_FIELD = "baton-history";
}
