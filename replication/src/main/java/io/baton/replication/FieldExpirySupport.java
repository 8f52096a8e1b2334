package io.baton.replication;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Whether a replica keeps the expiry times of hash fields, and in whose format it reads them. */
public enum FieldExpirySupport {
    /** Its handshake does not tell: Redis 7.0 and 7.4 send the same. */
    UNKNOWN,
    NONE,
    AS_REDIS,
    AS_VALKEY;

    private static final Pattern VERSION = Pattern.compile("(\\d{1,4})\\.(\\d{1,4})\\b.*");

    static FieldExpirySupport ofValkey(String version) {
        return isAtLeast(version, 9, 0) ? AS_VALKEY : NONE;
    }

    static FieldExpirySupport ofRedis(String version) {
        return isAtLeast(version, 7, 4) ? AS_REDIS : NONE;
    }

    private static boolean isAtLeast(String version, int major, int minor) {
        Matcher parts = VERSION.matcher(version);
        if (!parts.matches()) {
            return false;
        }
        int given = Integer.parseInt(parts.group(1));
        return given > major || (given == major && Integer.parseInt(parts.group(2)) >= minor);
    }
}
