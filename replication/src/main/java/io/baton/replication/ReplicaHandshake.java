package io.baton.replication;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Words;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The options that a replica has given with REPLCONF, before it asks to sync. */
public final class ReplicaHandshake {
    /** By this capability a master asks its own replica for a snapshot, which that gives although it has no link. */
    static final String RECOVERY = "baton-recovery";

    static final String FIELD_EXPIRY = "baton-field-expiry";

    private static final int MAX_HOST_LENGTH = 255;

    private @Nullable String host;
    private int port;
    private @Nullable String member;
    private boolean takesEndMark;
    private boolean takesNewId;
    private boolean isRecovery;
    private boolean snapshotOnly;
    private boolean withoutKeys;
    private FieldExpirySupport fieldExpiry = FieldExpirySupport.UNKNOWN;

    /** Takes in one option of REPLCONF, or throws {@link RefusedException}. */
    public void accept(Bytes option, Bytes value) {
        switch (option.toString().toLowerCase(Locale.ROOT)) {
            case "listening-port" -> port = (int) integer(value);
            case "ip-address" -> host = host(value);
            case "capa" -> {
                takesEndMark |= value.is("eof");
                takesNewId |= value.is("psync2");
                isRecovery |= value.is(RECOVERY);
                // The second came with Redis 8.
                if (value.is(FIELD_EXPIRY) || value.is("rdb-channel-repl")) {
                    learn(FieldExpirySupport.AS_REDIS);
                }
            }
            case "version" -> learn(FieldExpirySupport.ofValkey(value.toString()));
            case "rdb-only" -> snapshotOnly = flag(value);
            case "rdb-filter-only" -> filter(value);
            default -> throw new RefusedException("ERR Unrecognized REPLCONF option: " + option);
        }
    }

    /** Where the replica, whose link comes from this address, takes connections. */
    public Address address(Address remote) {
        return new Address(host != null ? host : remote.host(), port);
    }

    /** The replica has asked to join durable mode under this name. */
    public void onJoin(String name) {
        member = name;
    }

    /** Null for a tool, and for a replica outside durable mode. */
    @Nullable
    String member() {
        return member;
    }

    public boolean isRecovery() {
        return isRecovery;
    }

    /** A tool serves nobody. A server without a TCP port may, and differs from one by asking for psync2. */
    FieldExpirySupport fieldExpiry() {
        return fieldExpiry == FieldExpirySupport.UNKNOWN && ((port == 0 && !takesNewId) || snapshotOnly)
                ? FieldExpirySupport.AS_REDIS
                : fieldExpiry;
    }

    /** The first answer stands. */
    void learn(FieldExpirySupport support) {
        fieldExpiry = fieldExpiry == FieldExpirySupport.UNKNOWN ? support : fieldExpiry;
    }

    boolean readsValkeysFormat() {
        return fieldExpiry == FieldExpirySupport.AS_VALKEY;
    }

    boolean takesEndMark() {
        return takesEndMark;
    }

    boolean takesNewId() {
        return takesNewId;
    }

    boolean snapshotOnly() {
        return snapshotOnly;
    }

    boolean withoutKeys() {
        return withoutKeys;
    }

    private void filter(Bytes value) {
        List<Bytes> wanted = Words.split(value);
        if (wanted == null) {
            throw new RefusedException("ERR Missing rdb-filter-only values");
        }
        for (Bytes part : wanted) {
            if (!part.is("functions")) {
                throw new RefusedException("ERR Unsupported rdb-filter-only option: " + part);
            }
        }
        withoutKeys = true;
    }

    private static String host(Bytes value) {
        if (value.length() > MAX_HOST_LENGTH) {
            throw new RefusedException(
                    "ERR REPLCONF ip-address provided by replica instance is too long: " + value.length() + " bytes");
        }
        // It goes into INFO, the log and the state file, where these would start a new field or line.
        if (value.toString().chars().anyMatch(c -> c <= ' ' || c == ',')) {
            throw new RefusedException("ERR REPLCONF ip-address provided by replica instance is not a host name");
        }
        return value.toString();
    }

    private static boolean flag(Bytes value) {
        long number = integer(value);
        if (number != 0 && number != 1) {
            throw new RefusedException("ERR value is out of range, value must between 0 and 1");
        }
        return number == 1;
    }

    private static long integer(Bytes value) {
        if (!Decimal.isInteger(value)) {
            throw new RefusedException("ERR value is not an integer or out of range");
        }
        return Decimal.parse(value);
    }
}
