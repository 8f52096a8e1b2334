package io.baton.replication.durable;

import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a replica tells the master that it wants to join.
 *
 * @param promisedTo the history id of the candidate that got the promise, which makes the promise a vote
 * @param position null if it may lack something that it acknowledged
 */
record JoinRequest(
        String member,
        long promisedEpoch,
        String promisedTo,
        @Nullable Position position) {
    /** Throws {@link IllegalArgumentException} if these are not the arguments of {@link #toCommand}. */
    static JoinRequest parse(List<String> words) {
        return new JoinRequest(words.get(0), Epochs.parse(words.get(1)), words.get(2), Position.parse(words.get(3)));
    }

    List<String> toCommand() {
        return List.of(
                "DURABLE",
                "JOIN",
                member,
                Long.toString(promisedEpoch),
                promisedTo,
                position == null ? LocalMember.NOBODY : position.toString());
    }
}
