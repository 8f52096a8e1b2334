package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import io.baton.replication.WriteVerdict;
import java.util.function.BooleanSupplier;

/** What durable mode needs of the server. */
public interface DurableNode {
    /** How long a write may wait for a majority. */
    long syncTimeoutMillis();

    /** Stores the ledger, trying until that succeeds, and calls back later. One call at a time. */
    void save(Ledger ledger, Runnable done);

    /** Whether having a write means having it on disk. */
    boolean syncsEachWrite();

    /** Notes in the append-only file that the data so far is at this position. Turns true once that is on disk. */
    BooleanSupplier mark(Position position);

    /** The option {@code sync-recovery}. */
    boolean recoversWithAllMembers();

    /** Unless writes are allowed, nothing expires. Once they need not wait, those that did are judged afresh. */
    void applyVerdict(WriteVerdict verdict);

    /** Sends the replies that waited for the stream up to this offset. */
    void releaseReplies(long committedOffset);

    /** Answers with errors in place of all replies that wait. */
    void failReplies();

    /** The list that this server was configured with has been replaced by the group. */
    void onMembersChanged(Members members);
}
