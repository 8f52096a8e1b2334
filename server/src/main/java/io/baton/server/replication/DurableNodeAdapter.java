package io.baton.server.replication;

import io.baton.protocol.peer.Position;
import io.baton.replication.WriteVerdict;
import io.baton.replication.durable.DurableNode;
import io.baton.replication.durable.Ledger;
import io.baton.replication.durable.Members;
import io.baton.server.client.ReplyConfirmations;
import io.baton.server.config.Setting;
import java.util.function.BooleanSupplier;

/** Gives durable mode what it needs of the server: the ledger's file, a pause, and the held replies. */
final class DurableNodeAdapter implements DurableNode {
    private final ReplicationContext server;
    private final LedgerFile file;
    private final ReplyConfirmations confirmations;
    private final Setting<Long> timeout;
    private final WritePause election;

    DurableNodeAdapter(ReplicationContext server, LedgerFile file, ReplyConfirmations confirmations) {
        this.server = server;
        this.file = file;
        this.confirmations = confirmations;
        timeout = server.config().setting(ReplicationOptions.SYNC_TIMEOUT);
        election = new WritePause(server.pause());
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
    public boolean recoversWithAllMembers() {
        return server.config().get(ReplicationOptions.SYNC_RECOVERY) == ReplicationOptions.SyncRecovery.ALL_MEMBERS;
    }

    @Override
    public void applyVerdict(WriteVerdict verdict) {
        election.apply(verdict);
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
