package io.baton.server.observe;

import io.baton.server.command.Compatibility;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Keyspace;

/** Adds the counts of keys, hits and misses to {@code INFO}. */
public final class DataInfoFeature implements Feature {
    private final Keyspace keyspace;
    private final Compatibility compatibility;

    public DataInfoFeature(Keyspace keyspace, Compatibility compatibility) {
        this.compatibility = compatibility;
        this.keyspace = keyspace;
    }

    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.STATS, this::addStats);
        node.addInfo(Info.Section.KEYSPACE, this::addDatabases);
        node.onResetStatistics(keyspace.counts()::reset);
    }

    private void addStats(Info.Fields fields) {
        fields.add("expired_keys", keyspace.counts().expired)
                .add("expired_subkeys", keyspace.counts().expiredFields)
                .add("expired_fields", keyspace.counts().expiredFields)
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
            long expiring = database.countWithExpiringFields();
            if (database.size() > 0) {
                fields.add(
                        "db" + database.number(),
                        "keys=" + database.size() + ",expires=" + database.expiringCount() + ",avg_ttl="
                                + database.averageTtlMillis()
                                + (compatibility.is74() || expiring > 0 ? ",subexpiry=" + expiring : ""));
            }
        }
    }
}
