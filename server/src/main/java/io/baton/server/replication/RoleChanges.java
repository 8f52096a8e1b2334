package io.baton.server.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.replication.RoleCause;
import io.baton.server.client.Client;
import io.baton.server.client.ClientKind;
import io.baton.server.client.ReplyBarrier;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries out a watched server's change of role, whoever asked for it. The role is stored before any reply reports it,
 * and the old role's clients are disconnected, which is what makes them look for the master again.
 */
final class RoleChanges implements ReplyBarrier {
    private static final Logger LOG = LoggerFactory.getLogger(RoleChanges.class);

    /** A disk that hangs must not stop a failover. */
    private static final long MAX_WAIT_MILLIS = 500;

    private static final long RETRY_MILLIS = 1000;

    private final ReplicationContext server;
    private Cancellable retry = Cancellable.NOTHING;
    private long nextRound;
    private long firstHeldRound = Long.MAX_VALUE;
    private int unstored;

    RoleChanges(ReplicationContext server) {
        this.server = server;
    }

    /** @param master null if this server has become one */
    void carryOut(@Nullable Address master, boolean wasReplica, RoleCause cause) {
        LOG.warn(
                "Role changed by {}: this server is now {}.",
                cause,
                master == null ? "a master" : "a replica of " + master);
        if (wasReplica != (master != null)) {
            disconnectClients();
        }
        if (server.config().file().isPresent()) {
            store();
        }
    }

    @Override
    public void flush(long round) {
        nextRound = round + 1;
    }

    @Override
    public long passedRound() {
        return unstored == 0 ? Long.MAX_VALUE : firstHeldRound - 1;
    }

    /** Replies that are due still leave, and held commands never run. Whoever asked may have more to say. */
    private void disconnectClients() {
        Client caller = server.stack().currentClient();
        for (Client client : server.clients().all()) {
            if (client != caller && (client.kind() == ClientKind.NORMAL || client.kind() == ClientKind.PUBSUB)) {
                client.closeAfterReply();
            }
        }
    }

    private void store() {
        firstHeldRound = unstored++ == 0 ? nextRound : firstHeldRound;
        var stored = new CompletableFuture<Void>();
        Runnable release = () -> {
            if (stored.complete(null)) {
                unstored--;
                server.clients().outbox().release();
            }
        };
        Cancellable timeout = server.loop().schedule(MAX_WAIT_MILLIS, release);
        server.configFile().rewrite(failure -> {
            failure.ifPresent(reason -> LOG.warn(
                    "Cannot store the new role in the configuration file: {}. Until that works, the guards must correct it after a restart.",
                    reason));
            retryIfFailed(failure);
            timeout.cancel();
            release.run();
        });
    }

    private void retryIfFailed(Optional<String> failure) {
        retry.cancel();
        if (failure.isPresent()) {
            retry = server.loop()
                    .schedule(RETRY_MILLIS, () -> server.configFile().rewrite(this::retryIfFailed));
        }
    }
}
