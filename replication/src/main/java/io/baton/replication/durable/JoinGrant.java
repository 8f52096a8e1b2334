package io.baton.replication.durable;

import io.baton.protocol.peer.Epochs;
import java.util.List;

/**
 * What an elected master tells a replica that joins it.
 *
 * @param startOffset where its stream stood when it was elected
 * @param offset where its stream stands now
 */
record JoinGrant(long epoch, String historyId, long startOffset, long offset, Members members) {
    /** Throws {@link IllegalArgumentException} if these are not the words of {@link #toString}. */
    static JoinGrant parse(List<String> words) {
        if (words.size() != 5) {
            throw new IllegalArgumentException("wrong number of words");
        }
        return new JoinGrant(
                Epochs.parse(words.get(0)),
                words.get(1),
                Long.parseLong(words.get(2)),
                Long.parseLong(words.get(3)),
                Members.parse(words.get(4)));
    }

    JoinGrant at(long newOffset) {
        return new JoinGrant(epoch, historyId, startOffset, newOffset, members);
    }

    @Override
    public String toString() {
        return epoch + " " + historyId + " " + startOffset + " " + offset + " " + members;
    }
}
