package io.baton.server.replication;

import io.baton.replication.ReplicationSettings;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.OutputLimits;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Gives the replication module its settings from the node's options. */
final class ConfiguredSettings implements ReplicationSettings {
    private static final long MIN_BACKLOG_BYTES = 16 * 1024;

    private final Config config;

    // These are read for every write or batch.
    private final Setting<Long> minReplicas;
    private final Setting<Long> backlogSize;
    private final Setting<Boolean> readOnly;
    private OutputLimit outputLimit;

    ConfiguredSettings(Config config) {
        this.config = config;
        minReplicas = config.setting(ReplicationOptions.MIN_REPLICAS);
        backlogSize = config.setting(ReplicationOptions.BACKLOG_SIZE);
        readOnly = config.setting(ReplicationOptions.READ_ONLY);
        outputLimit = outputLimitOf(config);
        config.onChange(ClientOptions.OUTPUT_LIMITS, () -> outputLimit = outputLimitOf(config));
    }

    @Override
    public long backlogBytes() {
        return Math.max(MIN_BACKLOG_BYTES, Math.min(backlogSize.get(), Long.MAX_VALUE / 2));
    }

    @Override
    public boolean trustsReplicasWithFieldExpiry() {
        return config.get(ReplicationOptions.FIELD_EXPIRY) == ReplicationOptions.Assurance.TRUST;
    }

    @Override
    public long backlogTtlMillis() {
        return millis(ReplicationOptions.BACKLOG_TTL);
    }

    @Override
    public long timeoutMillis() {
        return millis(ReplicationOptions.TIMEOUT);
    }

    @Override
    public long pingPeriodMillis() {
        return millis(ReplicationOptions.PING_PERIOD);
    }

    @Override
    public boolean disklessSync() {
        return config.get(ReplicationOptions.DISKLESS_SYNC);
    }

    @Override
    public long disklessSyncDelayMillis() {
        return millis(ReplicationOptions.DISKLESS_SYNC_DELAY);
    }

    @Override
    public int disklessSyncMaxReplicas() {
        return config.get(ReplicationOptions.DISKLESS_SYNC_MAX_REPLICAS).intValue();
    }

    @Override
    public OutputLimit outputLimit() {
        return outputLimit;
    }

    private static OutputLimit outputLimitOf(Config config) {
        OutputLimits.Limit limit = config.get(ClientOptions.OUTPUT_LIMITS).replica();
        return new OutputLimit(limit.hardBytes(), limit.softBytes(), 1000 * limit.softSeconds());
    }

    @Override
    public int minReplicasToWrite() {
        return minReplicas.get().intValue();
    }

    @Override
    public long minReplicasMaxLagSeconds() {
        return config.get(ReplicationOptions.MIN_REPLICAS_MAX_LAG);
    }

    @Override
    public List<String> credentials() {
        String user = config.get(ReplicationOptions.MASTERUSER);
        String password = config.get(ReplicationOptions.MASTERAUTH);
        if (password.isEmpty()) {
            return List.of();
        }
        return user.isEmpty() ? List.of(password) : List.of(user, password);
    }

    @Override
    public String announcedHost() {
        return config.get(ReplicationOptions.ANNOUNCE_IP);
    }

    @Override
    public int announcedPort() {
        long announced = config.get(ReplicationOptions.ANNOUNCE_PORT);
        return (int) (announced != 0 ? announced : ClientOptions.portForPeers(config));
    }

    @Override
    public int priority() {
        return config.get(ReplicationOptions.PRIORITY).intValue();
    }

    @Override
    public boolean readOnly() {
        return readOnly.get();
    }

    @Override
    public boolean announced() {
        return config.get(ReplicationOptions.ANNOUNCED);
    }

    private long millis(Option<Long> seconds) {
        return TimeUnit.SECONDS.toMillis(config.get(seconds));
    }
}
