package io.baton.server.replication;

import io.baton.protocol.resp.Request;
import io.baton.replication.MasterSession;
import io.baton.server.client.Client;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the master's commands as those of a client that passes no gate and gets no replies. */
final class MasterClient implements MasterSession {
    private static final Logger LOG = LoggerFactory.getLogger(MasterClient.class);

    private final ReplicationContext server;
    private final Client client;
    private boolean panicked;

    MasterClient(ReplicationContext server, Client client) {
        this.server = server;
        this.client = client;
    }

    @Override
    public boolean isReady() {
        return server.replayer().mayChangeData() && !panicked;
    }

    @Override
    public void apply(Request request) {
        String error = server.replayer().replay(client, request);
        if (error == null) {
            return;
        }
        LOG.warn(
                "== CRITICAL == This replica is sending an error to its master: '{}' after processing the command '{}'",
                error,
                client.profile().lastCommand);
        if (server.config().get(ReplicationOptions.ERROR_BEHAVIOR) != ReplicationOptions.ErrorBehavior.IGNORE) {
            panicked = true;
            server.lifecycle().panic("This replica panicked sending an error to its master");
        }
    }

    @Override
    public void endBatch() {
        client.profile().lastActiveMillis = server.loop().monotonicMillis();
    }

    @Override
    public void close() {
        client.close();
    }
}
