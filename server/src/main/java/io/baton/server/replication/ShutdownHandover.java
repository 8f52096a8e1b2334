package io.baton.server.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.HandoverSignals;
import io.baton.protocol.peer.Hello;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Guards;
import io.baton.replication.handover.Handover;
import io.baton.server.command.Call;
import io.baton.server.node.Extensions;
import io.baton.server.node.Inboxes;
import io.baton.server.node.Info;
import io.baton.server.node.Shutdown;
import org.jspecify.annotations.Nullable;

/** Makes a shutdown with {@code FAILOVER} wait for a {@link Handover}, and carries that one's messages. */
final class ShutdownHandover implements Inboxes.Inbox {
    private final ReplicationContext server;
    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Guards guards;
    private @Nullable Handover handover;

    ShutdownHandover(
            ReplicationContext server, ReplicationEnvironment environment, Replication replication, Guards guards) {
        this.server = server;
        this.environment = environment;
        this.replication = replication;
        this.guards = guards;
    }

    void install(Extensions node) {
        node.addInbox(Hello.CHANNEL, this);
        // All that a sentinel sends would queue behind a paused hello, also once this server is a replica.
        node.exemptFromPause(call -> handover != null && HelloInbox.isHello(call));
        node.addInfo(Info.Section.REPLICATION, fields -> {
            if (handover != null && handover.isRequested()) {
                fields.add(HandoverSignals.INFO_FIELD, 1);
            }
        });
    }

    Cancellable begin(Runnable ready) {
        var host = new Handover.Host() {
            @Override
            public int publish(String message) {
                return server.publisher().applyAsInt(Bytes.of(Hello.CHANNEL), Bytes.of(message));
            }

            @Override
            public void onEnded() {
                handover = null;
                ready.run();
            }
        };
        // The last third is for the save and the exit, since supervisors commonly kill at the default timeout.
        long limitMillis = server.config().get(Shutdown.TIMEOUT) * 1000 * 2 / 3;
        handover = new Handover(environment, replication, guards, host, limitMillis);
        return this::cancel;
    }

    @Override
    public void receive(Call call, Bytes message) {
        if (handover != null) {
            handover.onPublished(message.toString());
        }
    }

    /** A replica that got a message which the new master missed would be ahead of it, and need a full sync. */
    @Override
    public boolean keepsFromReplicas() {
        return handover != null;
    }

    private void cancel() {
        if (handover != null) {
            handover.cancel();
            handover = null;
        }
    }
}
