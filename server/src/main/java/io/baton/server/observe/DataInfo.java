package io.baton.server.observe;

import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Keyspace;

/** What {@code INFO} says of the keys. */
public final class DataInfo {
    private final Keyspace keyspace;

    public DataInfo(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    public void addTo(Info info) {
        info.add(Info.Section.STATS, this::addStats);
        info.add(Info.Section.KEYSPACE, this::addDatabases);
        info.onReset(keyspace.counts()::reset);
    }

    private void addStats(Info.Fields fields) {
        fields.add("expired_keys", keyspace.counts().expired)
                .add("keyspace_hits", keyspace.counts().hits)
                .add("keyspace_misses", keyspace.counts().misses)
                .add(
                        "slave_expires_tracked_keys",
                        keyspace.databases().stream()
                                .mapToLong(Database::locallyExpiringCount)
                                .sum());
    }

    private void addDatabases(Info.Fields fields) {
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                fields.add(
                        "db" + database.number(),
                        "keys=" + database.size() + ",expires=" + database.expiringCount() + ",avg_ttl="
                                + database.averageTtlMillis());
            }
        }
    }
}
