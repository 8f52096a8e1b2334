package io.baton.server.replication;

import io.baton.protocol.Bytes;
import io.baton.replication.Replication;
import io.baton.server.command.EffectSink;
import io.baton.server.command.Replayer;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.memory.MemoryOptions;

/** Notices what a replica changes by itself, which its master's stream does not account for. */
final class OwnChanges implements EffectSink {
    private final Replication replication;
    private final Replayer replayer;
    private final Setting<Boolean> readOnly;
    private final Setting<Boolean> ignoresMaxmemory;

    OwnChanges(Config config, Replication replication, Replayer replayer) {
        this.replication = replication;
        this.replayer = replayer;
        readOnly = config.setting(ReplicationOptions.READ_ONLY);
        ignoresMaxmemory = config.setting(MemoryOptions.REPLICA_IGNORES);
    }

    @Override
    public boolean isListening() {
        return !replication.isMaster() && !(readOnly.get() && ignoresMaxmemory.get());
    }

    @Override
    public boolean carriesMessages() {
        return false;
    }

    @Override
    public void append(int database, Bytes command) {
        if (!replayer.isReplaying()) {
            replication.onAltered();
        }
    }
}
