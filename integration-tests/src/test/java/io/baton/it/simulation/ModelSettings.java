package io.baton.it.simulation;

import io.baton.replication.ReplicationSettings;
import java.util.List;

/** Redis's defaults, in fields that a test may change. */
public final class ModelSettings implements ReplicationSettings {
    public long backlogBytes = 1 << 20;
    public long backlogTtlMillis = 3_600_000;
    public long timeoutMillis = 60_000;
    public long pingPeriodMillis = 10_000;
    public boolean disklessSync = true;
    public long disklessSyncDelayMillis;
    public int disklessSyncMaxReplicas;
    public OutputLimit outputLimit = new OutputLimit(0, 0, 0);
    public int minReplicasToWrite;
    public List<String> credentials = List.of();
    public long writeHoldTimeoutMillis = 10_000;

    @Override
    public long backlogBytes() {
        return backlogBytes;
    }

    @Override
    public long backlogTtlMillis() {
        return backlogTtlMillis;
    }

    @Override
    public long timeoutMillis() {
        return timeoutMillis;
    }

    @Override
    public long pingPeriodMillis() {
        return pingPeriodMillis;
    }

    @Override
    public boolean disklessSync() {
        return disklessSync;
    }

    @Override
    public long disklessSyncDelayMillis() {
        return disklessSyncDelayMillis;
    }

    @Override
    public int disklessSyncMaxReplicas() {
        return disklessSyncMaxReplicas;
    }

    @Override
    public OutputLimit outputLimit() {
        return outputLimit;
    }

    @Override
    public int minReplicasToWrite() {
        return minReplicasToWrite;
    }

    @Override
    public long minReplicasMaxLagSeconds() {
        return 10;
    }

    @Override
    public List<String> credentials() {
        return credentials;
    }

    @Override
    public String announcedHost() {
        return "";
    }

    @Override
    public int announcedPort() {
        return 6379;
    }

    @Override
    public int priority() {
        return 100;
    }

    @Override
    public boolean readOnly() {
        return true;
    }

    @Override
    public boolean announced() {
        return true;
    }
}
