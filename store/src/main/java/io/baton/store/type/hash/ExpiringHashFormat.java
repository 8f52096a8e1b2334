package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.keyspace.Entry;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Saves and loads a hash whose fields have expiry times, which Redis and Valkey each do in their own way. */
final class ExpiringHashFormat {
    private static final int VALKEY = 22;
    private static final int REDIS_CANDIDATE = 23;
    private static final int REDIS_PLAIN = 24;
    private static final int REDIS_LISTPACK = 25;

    static final List<Integer> CODES = List.of(VALKEY, REDIS_CANDIDATE, REDIS_PLAIN, REDIS_LISTPACK);

    private ExpiringHashFormat() {}

    static int codeIn(RdbDialect dialect) {
        return dialect == RdbDialect.VALKEY ? VALKEY : REDIS_PLAIN;
    }

    static @Nullable UnsavedPart save(HashValue hash, RdbBuffer out, RdbDialect dialect) {
        long earliest = Math.min(hash.earliestExpiry(), HashValue.LATEST_EXPIRY_MILLIS);
        if (dialect == RdbDialect.REDIS) {
            out.putLong(earliest);
        }
        out.putLength(hash.size());
        return !hash.seek(0)
                ? null
                : later -> {
                    long atMillis = hash.expiryOf(hash.element());
                    if (dialect == RdbDialect.VALKEY) {
                        later.putString(hash.element()).putString(hash.value()).putLong(atMillis);
                    } else {
                        later.putLength(
                                atMillis == Entry.NEVER
                                        ? 0
                                        : Math.min(atMillis, HashValue.LATEST_EXPIRY_MILLIS) - earliest + 1);
                        later.putString(hash.element()).putString(hash.value());
                    }
                    return hash.next();
                };
    }

    static void load(int code, RdbInput input, HashValue hash) throws IOException {
        if (input.dialect() == RdbDialect.VALKEY) {
            RdbException.require(code == VALKEY, "Unknown RDB encoding type " + code);
            loadValkeys(input, hash);
        } else if (code == REDIS_PLAIN) {
            loadPlain(input, hash);
        } else if (code == REDIS_LISTPACK) {
            loadListpack(input, hash);
        } else {
            throw RdbException.unsupported("a hash from a release candidate of Redis 7.4");
        }
    }

    private static void loadValkeys(RdbInput input, HashValue hash) throws IOException {
        long count = input.readCount();
        hash.expect(count);
        for (long left = count; left > 0; left--) {
            add(hash, input.readString(), input.readSecondString(), input.readInteger(Long.BYTES));
        }
    }

    private static void loadPlain(RdbInput input, HashValue hash) throws IOException {
        long earliest = input.readInteger(Long.BYTES);
        long count = input.readCount();
        hash.expect(count);
        for (long left = count; left > 0; left--) {
            long distance = input.readCount();
            add(
                    hash,
                    input.readString(),
                    input.readSecondString(),
                    distance == 0 ? Entry.NEVER : earliest + distance - 1);
        }
    }

    private static void loadListpack(RdbInput input, HashValue hash) throws IOException {
        input.readInteger(Long.BYTES); // The earliest time, which the fields tell.
        PackedReader triples = PackedReader.listpack(input.readString());
        for (Bytes field = triples.next(); field != null; field = triples.next()) {
            Bytes value = triples.nextRequired();
            long atMillis = triples.nextInteger();
            add(hash, field, value, atMillis == 0 ? Entry.NEVER : atMillis);
        }
    }

    private static void add(HashValue hash, Bytes field, Bytes value, long atMillis) throws RdbException {
        RdbException.require(atMillis >= Entry.NEVER, "a field has an impossible expiry time");
        HashType.add(hash, field, value);
        hash.setExpiry(field, atMillis);
    }
}
