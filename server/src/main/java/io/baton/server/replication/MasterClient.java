package io.baton.server.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Words;
import io.baton.replication.MasterSession;
import io.baton.replication.Replication;
import io.baton.server.client.Client;
import io.baton.server.command.ReplayErrors;
import io.baton.server.command.ReplayOptions;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the master's commands as those of a client that passes no gate and gets no replies. */
final class MasterClient implements MasterSession {
    private static final Logger LOG = LoggerFactory.getLogger(MasterClient.class);

    private static final int MAX_ERROR_LENGTH = 100;

    private final ReplicationContext server;
    private final Client client;
    private final Replication replication;
    private final Predicate<String> tolerates = this::tolerates;

    MasterClient(ReplicationContext server, Client client, Replication replication) {
        this.replication = replication;

        this.server = server;
        this.client = client;
    }

    @Override
    public boolean isReady() {
        // A master that copies a replica has paused its clients' writes for just that.
        return replication.isMaster()
                ? !server.stack().isSuspended()
                : server.replayer().mayChangeData();
    }

    @Override
    public @Nullable Fault apply(Request request) {
        long changesBefore = server.keyspace().changes();
        String error = server.replayer().replay(client, request, tolerates);
        if (error == null) {
            return null;
        }
        if (behavior() != ReplayOptions.ErrorBehavior.STOP && behavior() != ReplayOptions.ErrorBehavior.IGNORE) {
            server.lifecycle().panic("This replica panicked sending an error to its master");
        }
        String quoted = Words.quote(Bytes.of(error.substring(0, Math.min(error.length(), MAX_ERROR_LENGTH))));
        return new Fault(
                "It cannot apply its master's " + quoteName(request) + ": " + quoted
                        + ". Once the cause is gone, send REPLICAOF again here.",
                server.keyspace().changes() != changesBefore || ReplayErrors.isCausedByData(error));
    }

    @Override
    public void endBatch() {
        client.profile().lastActiveMillis = server.loop().monotonicMillis();
    }

    @Override
    public void close() {
        client.close();
    }

    private boolean tolerates(String error) {
        LOG.warn(
                "== CRITICAL == This replica is sending an error to its master: '{}' after processing the command '{}'",
                error,
                client.profile().lastCommand);
        // A member's acknowledgement is a promise that it has the write.
        if (replication.syncPolicy() != null) {
            return false;
        }
        // Files of Redis do not say whether they hold such changes.
        boolean mayBeAltered =
                replication.history().lineage().isAltered() || !server.config().get(ReplicationOptions.READ_ONLY);
        return behavior() == ReplayOptions.ErrorBehavior.IGNORE || (mayBeAltered && ReplayErrors.isCausedByData(error));
    }

    private ReplayOptions.ErrorBehavior behavior() {
        return server.config().get(ReplayOptions.ERROR_BEHAVIOR);
    }

    private static String quoteName(Request request) {
        Bytes name = request.get(0);
        return Words.quoteIfNeeded(name.slice(0, Math.min(name.length(), MAX_ERROR_LENGTH)));
    }
}
