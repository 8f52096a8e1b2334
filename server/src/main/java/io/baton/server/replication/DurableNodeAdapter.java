package io.baton.server.replication;

import io.baton.protocol.peer.Position;
import io.baton.replication.durable.DurableNode;
import io.baton.replication.durable.Ledger;
import io.baton.replication.durable.Members;
import io.baton.server.client.ReplyConfirmations;
import io.baton.server.command.ClientPause;
import io.baton.server.config.Setting;
import java.util.function.BooleanSupplier;

/** Gives durable mode what it needs of the server: the ledger's file, a pause, and the held replies. */
final class DurableNodeAdapter implements DurableNode {
    private final ReplicationContext server;
    private final LedgerFile file;
    private final ReplyConfirmations confirmations;
    private final Setting<Long> timeout;
    private final ClientPause.Reason election;

    DurableNodeAdapter(ReplicationContext server, LedgerFile file, ReplyConfirmations confirmations) {
        this.server = server;
        this.file = file;
        this.confirmations = confirmations;
        timeout = server.config().setting(ReplicationOptions.SYNC_TIMEOUT);
        election = server.pause().newReason();
    }

    @Override
    public long syncTimeoutMillis() {
        return timeout.get();
    }

    @Override
    public void save(Ledger ledger, Runnable done) {
        file.save(ledger, done);
    }

    @Override
    public boolean syncsEachWrite() {
        return server.storage().syncsEachWrite();
    }

    @Override
    public BooleanSupplier mark(Position position) {
        server.storage().mark(position.toString());
        return server.storage().fsyncOfWritesSoFar();
    }

    @Override
    public void holdWrites(boolean held) {
        if (held) {
            election.impose(ClientPause.Scope.WRITES);
        } else {
            election.lift();
        }
    }

    @Override
    public void releaseReplies(long committedOffset) {
        confirmations.confirm(committedOffset);
    }

    @Override
    public void failReplies() {
        confirmations.fail();
    }

    @Override
    public void onMembersChanged(Members members) {
        server.config().set(ReplicationOptions.SYNC_MEMBERS, members);
    }
}
