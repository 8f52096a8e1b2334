package io.baton.replication.durable;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows the configured list of members, the list in force, and which member this server is. */
final class MembershipView {
    private static final Logger LOG = LoggerFactory.getLogger(MembershipView.class);

    private final LocalMember member;
    private final DurableNode node;
    private final MemberPoll memberPoll;
    private Members configured = Members.NONE;

    MembershipView(LocalMember member, DurableNode node, MemberPoll memberPoll) {
        this.member = member;
        this.node = node;
        this.memberPoll = memberPoll;
    }

    Members configured() {
        return configured;
    }

    /** The configuration founds a group. After that, only an elected master changes the list. */
    Members inForce() {
        return member.ledger().epoch() == 0 ? configured : member.ledger().members();
    }

    /** This server's address in the list in force, or else in the one that it is configured with. */
    String name() {
        String name = memberPoll.nameIn(inForce());
        return name != null ? name : Objects.requireNonNullElse(memberPoll.nameIn(configured), LocalMember.NOBODY);
    }

    boolean isIn(Members members) {
        return memberPoll.nameIn(members) != null;
    }

    void configure(Members members) {
        configured = members;
        if (members.isEmpty()) {
            memberPoll.stop();
        } else {
            memberPoll.start(this::namesToAsk);
        }
    }

    /** Returns false if this member has promised a later epoch than the grant's. */
    boolean accept(JoinGrant grant) {
        Members before = inForce();
        boolean wasAgreed = member.ledger().epoch() > 0 && before.equals(configured);
        if (!member.accept(grant)) {
            return false;
        }
        if (!before.equals(grant.members())) {
            LOG.info("The members are {} from epoch {}.", grant.members(), grant.epoch());
            if (wasAgreed) {
                node.onMembersChanged(grant.members());
            }
            configure(wasAgreed ? grant.members() : configured);
        }
        return true;
    }

    /** Why this server does not know its promises yet, or null if it does or now can. */
    @Nullable
    String obstacleToRecall() {
        return member.ledger().knowsItsPromises() ? null : memberPoll.obstacle(configured);
    }

    /** What is wrong with the configured list, or null. */
    @Nullable
    String disagreement() {
        return configured.equals(inForce())
                ? null
                : "The lists disagree: sync-members is " + configured + " here, but the members are " + inForce();
    }

    private List<String> namesToAsk() {
        if (member.ledger().knowsItsPromises() && !name().equals(LocalMember.NOBODY)) {
            return List.of();
        }
        return Stream.of(configured, inForce(), memberPoll.latestMembers(configured))
                .flatMap(members -> members.names().stream())
                .distinct()
                .toList();
    }
}
