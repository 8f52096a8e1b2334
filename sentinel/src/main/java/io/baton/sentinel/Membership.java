package io.baton.sentinel;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a server in durable mode says of itself.
 *
 * @param name its address as a member, or a dash
 * @param epoch that of the last master that it accepted, whose list {@code members} is
 * @param position null while it may lack writes that it acknowledged
 * @param problem in words, or empty
 */
record Membership(
        List<String> members,
        String name,
        String state,
        boolean isElected,
        long epoch,
        long promisedEpoch,
        @Nullable Position position,
        String problem) {
    /** How much its data holds. */
    record Position(long epoch, long offset) {
        static final Comparator<Position> ORDER =
                Comparator.comparingLong(Position::epoch).thenComparingLong(Position::offset);
    }

    int majority() {
        return members.size() / 2 + 1;
    }

    /** Whether it counts toward a majority. */
    boolean counts() {
        return position != null && members.contains(name);
    }

    /** Whether it is a member, or is configured to become one, which it may be without having heard of it. */
    boolean isListed() {
        return !name.equals("-");
    }

    boolean isLeading() {
        return state.equals("leading");
    }

    /** Whether it is a master that has given up waiting for a majority, and sees none on its way. */
    boolean isRefusing() {
        return state.equals("refusing");
    }

    /** Whether it would vote for the other. */
    boolean supports(Membership candidate) {
        return position != null
                && candidate.position != null
                && candidate.members.contains(name)
                && Position.ORDER.compare(position, candidate.position) <= 0;
    }
}
