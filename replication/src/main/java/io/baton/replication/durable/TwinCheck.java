package io.baton.replication.durable;

import io.baton.protocol.Address;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps two servers from counting as one member, as after a folder was copied or a name was pointed elsewhere. */
final class TwinCheck {
    /** A link that lives acknowledges once a second. */
    private static final long PROOF_OF_LIFE_MILLIS = 1500;

    private static final int MAX_TRACKED = 256;

    /** A server that goes by a member's name, and when it was heard last. */
    private record Claimant(Address address, long heardMillis) {}

    private final DurableContext context;
    /** Who was let through last under each name. It has no link yet while an election lasts. */
    private final Map<String, Claimant> admitted = new HashMap<>();

    private final Map<Address, Long> waitingSinceMillis = new HashMap<>();
    private final Set<Address> challenged = new HashSet<>();

    TwinCheck(DurableContext context) {
        this.context = context;
    }

    /** The reply for a replica that may not join under the name that it gives; null if it may. */
    @Nullable
    JoinReply objection(String member, Address from) {
        // A spare has an id too, and may become a member at any moment.
        if (!Members.isId(member) && !context.membership().inForce().contains(member)) {
            return null;
        }
        admitted.values().removeIf(claimant -> context.now() - claimant.heardMillis() >= PROOF_OF_LIFE_MILLIS);
        JoinReply objection = judge(member, from);
        if (objection == null && (admitted.size() < MAX_TRACKED || admitted.containsKey(member))) {
            admitted.put(member, new Claimant(from, context.now()));
        }
        return objection;
    }

    private @Nullable JoinReply judge(String member, Address from) {
        if (member.equals(context.membership().name()) || challenged.remove(from)) {
            return new JoinReply.Twin();
        }
        Claimant rival = rivalOf(member, from);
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

    private @Nullable Claimant rivalOf(String member, Address from) {
        Stream<Claimant> linked = context.replication().memberLinks().stream()
                .filter(link -> link.member().equals(member))
                .map(link -> new Claimant(link.address(), link.heardMillis()));
        return Stream.concat(linked, Stream.ofNullable(admitted.get(member)))
                .filter(claimant -> !claimant.address().equals(from))
                .max(Comparator.comparingLong(Claimant::heardMillis))
                .orElse(null);
    }
}
