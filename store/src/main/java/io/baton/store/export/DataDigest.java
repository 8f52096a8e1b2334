package io.baton.store.export;

import io.baton.protocol.Bytes;
import io.baton.store.codec.Digest;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import org.jspecify.annotations.Nullable;

/** The fingerprints that {@code DEBUG DIGEST} reports, which are the same as Redis's for the same data. */
public final class DataDigest {
    private DataDigest() {}

    public static String ofAll(Keyspace keyspace) {
        Digest all = Digest.create();
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                all.chain(database.number());
                database.scan(
                        0,
                        Long.MAX_VALUE,
                        entry -> all.combine(addValue(entry, all.newPart().chain(entry.key()))
                                .bytes()));
            }
        }
        return all.toString();
    }

    /** All zeros if there is no entry. */
    public static String ofValue(@Nullable Entry entry) {
        return (entry == null ? Digest.create() : addValue(entry, Digest.create())).toString();
    }

    private static Digest addValue(Entry entry, Digest digest) {
        entry.type().digest(entry, digest);
        return entry.expiresAt() == Entry.NEVER ? digest : digest.combine(Bytes.of("!!expire!!"));
    }
}
