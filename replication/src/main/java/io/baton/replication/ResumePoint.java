package io.baton.replication;

import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Lineage;
import io.baton.protocol.peer.ServerCard;

/**
 * Chooses the place from which a replica asks to go on. Pings and messages move an offset but change no data, so after
 * a restart or a failover the replica may stand a little before or past the master's fork, and still hold its data.
 */
final class ResumePoint {
    private ResumePoint() {}

    static DataHistory choose(DataHistory own, ServerCard master) {
        Lineage theirs = master.history().lineage();
        Lineage.Timeline fork = theirs.parent();
        long shared = own.sharedOffset(master.history());
        if (fork == null
                || !own.isExact()
                || shared > fork.endOffset()
                || own.id().equals(theirs.id())) {
            return own;
        }
        boolean holdsDataOfFork = own.lastWriteOffset() <= shared && fork.lastWriteOffset() <= shared;
        boolean isInBacklog = own.id().equals(fork.id())
                && own.offset() >= master.backlogOffset()
                && own.offset() <= fork.endOffset();
        if (!holdsDataOfFork || isInBacklog) {
            return own;
        }
        // Any database will do, because a master selects one before its first write.
        Lineage lineage = own.id().equals(fork.id())
                ? own.lineage()
                : own.lineage().forkedAs(fork.id(), shared, own.lastWriteOffset());
        return new DataHistory(lineage, fork.endOffset(), own.lastWriteOffset(), own.database());
    }
}
