package io.baton.protocol.peer;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Who may lead a durable group. Members vote by this rule, and sentinels use it to foresee their vote. */
public final class VotingRule {
    private VotingRule() {}

    public static int majorityOf(int memberCount) {
        return memberCount / 2 + 1;
    }

    /** Whether more than half of the members, given by name, meet the condition. */
    public static boolean hasMajority(List<String> members, Predicate<String> condition) {
        return members.stream().distinct().filter(condition).count() >= majorityOf(members.size());
    }

    /**
     * Whether the candidate is sure to hold every write that the voter acknowledged. A null position is that of a
     * member which may have lost such writes, so it can neither vote nor be elected.
     */
    public static boolean supports(@Nullable Position voter, @Nullable Position candidate) {
        return voter != null && candidate != null && !voter.isAfter(candidate);
    }
}
