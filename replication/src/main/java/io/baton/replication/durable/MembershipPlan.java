package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.protocol.peer.VotingRule;
import io.baton.replication.MemberLink;
import io.baton.replication.RefusedException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes an elected master's list toward what the operator wants, one member at a time. */
final class MembershipPlan {
    /** Longer than a replica waits between two attempts, so that the members of an existing group are heard first. */
    private static final long WAIT_FOR_ALL_MILLIS = 1200;

    private final DurableContext context;
    private final long beganMillis;
    private final Set<String> unwanted = new HashSet<>();
    private final Set<String> succeeded = new HashSet<>();

    /** The value of {@code sync-members} that is not in force yet. */
    private @Nullable Members wanted;

    private long committedBefore = -1;

    MembershipPlan(DurableContext context) {
        this.context = context;
        this.beganMillis = context.now();
    }

    /** Throws {@link RefusedException} if the members cannot become these. */
    void aimAt(Members option) {
        Members members = context.membership().inForce();
        if (context.member().ledger().epoch() == 0 || option.equals(members.asOption())) {
            wanted = null;
        } else if (option.isSized() != members.isSized()) {
            throw new RefusedException("to change between a size and addresses, switch durable mode off first");
        } else if (!option.isSized() && members.distanceTo(option) > 1) {
            throw new RefusedException("add or remove one member at a time; the members are " + members);
        } else if (!option.isSized() && !option.contains(context.membership().name())) {
            throw new RefusedException("a master cannot remove itself; fail over first");
        } else {
            wanted = option;
        }
    }

    /** Drops the member with this id or address from a sized group. Throws {@link RefusedException} if it may not. */
    void remove(String member) {
        Members members = context.membership().inForce();
        if (!members.isSized()) {
            throw new RefusedException("ERR This group lists addresses; change sync-members instead");
        }
        List<String> named = members.names().stream()
                .filter(id -> id.equals(member) || members.describe(id).equalsIgnoreCase(member))
                .toList();
        if (named.size() != 1) {
            throw new RefusedException(
                    "ERR Name one member, by its id or address; the members are " + members.describe());
        }
        if (named.contains(context.membership().name())) {
            throw new RefusedException("ERR A master cannot remove itself; fail over first");
        }
        unwanted.add(named.get(0));
    }

    /** The list that the group should have next, which is the present one if nothing is to change or can yet. */
    Members next(@Nullable LeaderState leader, Address ownAddress, boolean isUncontested) {
        Members members = context.membership().inForce();
        if (members.asOption().equals(wanted)) {
            wanted = null;
        }
        if (!members.isSized()) {
            return Objects.requireNonNullElse(wanted, members);
        }
        if (leader == null) {
            return members;
        }
        List<MemberLink> inSync = context.replication().memberLinks().stream()
                .filter(link -> link.offsetIn(leader.grant().epoch()) >= 0 && Members.isId(link.member()))
                .toList();
        if (members.isShort()) {
            long present =
                    1 + inSync.stream().map(MemberLink::member).distinct().count();
            boolean hasWaited = present >= members.size() || context.now() - beganMillis >= WAIT_FOR_ALL_MILLIS;
            // Until it can reach a majority the founder stays alone, and so can restart without anybody's vote.
            if (!isUncontested || !hasWaited || present < VotingRule.majorityOf(wantedSize())) {
                return members.resized(Math.min(members.size(), wantedSize()));
            }
        }
        Members next = members.with(context.membership().name(), ownAddress);
        for (MemberLink link : inSync) {
            next = next.contains(link.member()) ? next.with(link.member(), link.address()) : next;
        }
        next = changeOne(next, inSync, leader.grant().epoch());
        committedBefore = leader.offsetOfMajority(members);
        // A size that the list is too short for would stop the writes, so it grows with the list.
        return next.resized(
                Math.min(wantedSize(), Math.max(members.size(), 2 * next.names().size() - 1)));
    }

    /** What is still to be done, in words; null if nothing is. */
    @Nullable
    String problem() {
        Members members = context.membership().inForce();
        if (!members.isSized()) {
            return wanted == null ? null : "The members become " + wanted + " once a majority of those is in sync";
        }
        if (members.names().stream().anyMatch(unwanted::contains)) {
            return "A member is removed once another server with sync-members has caught up to take its place";
        }
        return members.names().size() >= wantedSize()
                ? null
                : "The group has " + members.names().size() + " of its " + wantedSize()
                        + " members. A replica with sync-members becomes one once it has caught up";
    }

    private int wantedSize() {
        return wanted == null ? context.membership().inForce().size() : wanted.size();
    }

    private Members changeOne(Members members, List<MemberLink> inSync, long epoch) {
        List<MemberLink> spares = inSync.stream()
                .filter(link -> !members.contains(link.member())
                        && !unwanted.contains(link.member())
                        && link.offsetIn(epoch) >= committedBefore)
                .toList();

        Predicate<String> isAbsent =
                id -> inSync.stream().noneMatch(link -> link.member().equals(id));
        // A blank server under an absent member's address is that member, back without its folder.
        members.names().stream()
                .filter(id -> !id.equals(context.membership().name()) && isAbsent.test(id))
                .filter(id -> spares.stream()
                        .anyMatch(
                                spare -> spare.address().equals(members.places().get(id))))
                .forEach(succeeded::add);
        if (members.names().size() < wantedSize() && !spares.isEmpty()) {
            return members.with(spares.get(0).member(), spares.get(0).address());
        }
        succeeded.removeIf(id -> !members.contains(id) || !isAbsent.test(id));
        Predicate<String> mustGo = id -> succeeded.contains(id) || unwanted.contains(id);
        return members.names().stream()
                .filter(id -> !id.equals(context.membership().name())
                        && (mustGo.test(id) || members.names().size() > wantedSize()))
                .min(Comparator.comparing((String id) -> !mustGo.test(id)).thenComparing(id -> !isAbsent.test(id)))
                .map(members::without)
                .filter(fewer -> !fewer.resized(wantedSize()).isShort()
                        || (!spares.isEmpty() && members.names().size() == wantedSize()))
                .orElse(members);
    }
}
