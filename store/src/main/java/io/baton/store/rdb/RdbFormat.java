package io.baton.store.rdb;

import io.baton.store.codec.RdbDialect;
import java.util.regex.Pattern;

/** The versions of the dump format, and the codes that stand between its values. */
final class RdbFormat {
    static final int HEADER_BYTES = 9;
    static final Pattern HEADER = Pattern.compile("(?:REDIS\\d|VALKEY)\\d{3}");
    /** Every Redis since 7.0, and every Valkey, loads it. */
    static final int PLAIN_VERSION = 10;
    /** The first versions that hold the expiry times of fields. */
    static final int NEWER_REDIS_VERSION = 12;

    static final int FIRST_VALKEY_VERSION = 80;
    /** A code that is unknown in a later version than these is a feature, not damage. */
    static final int LAST_KNOWN_VERSION = 12;

    static final int FIRST_VERSION_WITH_CHECKSUM = 5;

    // Codes of values. Each value type declares its own; these are the ones that the reader knows itself.
    static final int STRING = 0;
    static final int OLD_MODULE = 6;
    static final int MODULE = 7;
    static final int REDIS_ARRAY = 28;

    // What stands between values.
    /** What Redis's modules attach to a key, or the slots that Valkey is importing. */
    static final int EXTENSION = 243;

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

    // Auxiliary fields of Baton's own, which Redis passes over.
    static final String HISTORY_FIELD = "baton-history";
    /** The data came from Valkey. */
    static final String FROM_VALKEY_FIELD = "baton-from-valkey";
    /** More about the value before it. */
    static final String NOTE_FIELD = "baton-note-1";

    private RdbFormat() {}

    static int version(boolean isNewer, RdbDialect dialect) {
        return !isNewer ? PLAIN_VERSION : dialect == RdbDialect.VALKEY ? FIRST_VALKEY_VERSION : NEWER_REDIS_VERSION;
    }

    static String header(int version) {
        return (version >= FIRST_VALKEY_VERSION ? "VALKEY0" : "REDIS00") + version;
    }
}
