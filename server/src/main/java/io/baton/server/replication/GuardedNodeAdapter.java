package io.baton.server.replication;

import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.GuardedNode;
import io.baton.server.client.Client;
import io.baton.server.client.ClientKind;
import io.baton.server.command.ClientPause;

/** Gives the guards what they need of the server: their state file, a pause, and disconnecting clients. */
final class GuardedNodeAdapter implements GuardedNode {
    private final ReplicationContext server;
    private final GuardStateFile stateFile;
    private final ClientPause.Reason fence;

    GuardedNodeAdapter(ReplicationContext server, GuardStateFile stateFile) {
        this.server = server;
        this.stateFile = stateFile;
        fence = server.pause().newReason();
    }

    @Override
    public long writeHoldTimeoutMillis() {
        return server.config().get(ReplicationOptions.FENCE_TIMEOUT);
    }

    @Override
    public void save(GuardState state) {
        stateFile.save(state);
    }

    @Override
    public void holdWrites(boolean held) {
        if (held) {
            fence.impose(ClientPause.Scope.WRITES);
        } else {
            fence.lift();
        }
    }

    /** Replies that are due still leave, such as that to the REPLICAOF which caused this. Held commands never run. */
    @Override
    public void disconnectClients() {
        for (Client client : server.clients().all()) {
            if (client.kind() == ClientKind.NORMAL || client.kind() == ClientKind.PUBSUB) {
                client.closeAfterReply();
            }
        }
    }
}
