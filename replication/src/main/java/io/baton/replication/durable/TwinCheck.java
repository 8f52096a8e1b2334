package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.replication.MemberLink;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps two servers from counting as one member, as after a folder was copied or a name was pointed elsewhere. */
final class TwinCheck {
    /** A link that lives acknowledges once a second. */
    private static final long PROOF_OF_LIFE_MILLIS = 1500;

    private static final int MAX_TRACKED = 256;

    private final DurableContext context;
    private final Map<Address, Long> waitingSinceMillis = new HashMap<>();
    private final Set<Address> challenged = new HashSet<>();

    TwinCheck(DurableContext context) {
        this.context = context;
    }

    /** The reply for a replica that may not join under the name that it gives; null if it may. */
    @Nullable
    JoinReply objection(String member, Address from) {
        if (!context.membership().inForce().contains(member)) {
            return null;
        }
        if (member.equals(context.membership().name()) || challenged.remove(from)) {
            return new JoinReply.Twin();
        }
        MemberLink rival = context.replication().memberLinks().stream()
                .filter(link -> link.member().equals(member) && !link.address().equals(from))
                .findFirst()
                .orElse(null);
        if (rival == null || waitingSinceMillis.size() + challenged.size() > MAX_TRACKED) {
            waitingSinceMillis.remove(from);
            return null;
        }
        if (!Members.isId(member)) {
            // An address says who is right, and the newcomer has looked more lately.
            challenged.add(rival.address());
            context.replication().disconnect(rival.address());
            return null;
        }
        long sinceMillis = waitingSinceMillis.computeIfAbsent(from, address -> context.now());
        boolean isAlive = rival.heardMillis() > sinceMillis;
        if (!isAlive && context.now() - sinceMillis < PROOF_OF_LIFE_MILLIS) {
            return new JoinReply.AskAgain("this member is still linked from " + rival.address());
        }
        waitingSinceMillis.remove(from);
        if (isAlive) {
            return new JoinReply.Twin();
        }
        context.replication().disconnect(rival.address());
        return null;
    }
}
