package io.baton.replication.durable;

import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.Position;
import io.baton.protocol.peer.ServerCard;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a replica tells the master that it wants to join.
 *
 * @param promisedTo the history id of the candidate that got the promise, which makes the promise a vote
 * @param position null if it may lack something that it acknowledged
 * @param details null if either of the two keeps no history, and so knows only the first four arguments
 */
record JoinRequest(
        String member,
        long promisedEpoch,
        String promisedTo,
        @Nullable Position position,
        @Nullable Details details) {
    private static final int SHORT_WORDS = 4;
    private static final int LONG_WORDS = 7;

    /** What a master needs to copy this replica: the last epoch that it accepted, its members, and what it holds. */
    record Details(long epoch, Members members, ServerCard card) {}

    /** Throws {@link IllegalArgumentException} if these are not the arguments of {@link #toCommand}. */
    static JoinRequest parse(List<String> words) {
        Details details = null;
        if (words.size() > SHORT_WORDS) {
            ServerCard card = words.size() < LONG_WORDS ? null : ServerCard.parse(words.get(6));
            if (card == null) {
                throw new IllegalArgumentException("syntax error");
            }
            details = new Details(Epochs.parse(words.get(4)), Members.parse(words.get(5)), card);
        }
        return new JoinRequest(
                words.get(0), Epochs.parse(words.get(1)), words.get(2), Position.parse(words.get(3)), details);
    }

    /** Whether the replica is of an established group that shares no member with this ledger's. */
    boolean isForeignTo(Ledger ledger) {
        return details != null
                && details.epoch() > 0
                && !details.members().isShort()
                && !details.members().overlaps(ledger.members());
    }

    /** Whether the replica's data is of another group than this. Sharing the same sentinels proves nothing here. */
    boolean hasDataForeignTo(DataHistory other) {
        if (details == null) {
            return false;
        }
        DataHistory own = details.card().history();
        String groupId = own.lineage().groupId();
        String othersGroupId = other.lineage().groupId();
        return !groupId.isEmpty()
                && !othersGroupId.isEmpty()
                && !groupId.equals(othersGroupId)
                && own.sharedOffset(other) == DataHistory.UNRELATED;
    }

    List<String> toCommand() {
        List<String> words = new ArrayList<>(List.of(
                "DURABLE",
                "JOIN",
                member,
                Long.toString(promisedEpoch),
                promisedTo,
                position == null ? LocalMember.NOBODY : position.toString()));
        if (details != null) {
            words.addAll(List.of(
                    Long.toString(details.epoch()),
                    details.members().toString(),
                    details.card().encode()));
        }
        return words;
    }
}
