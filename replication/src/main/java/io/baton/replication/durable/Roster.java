package io.baton.replication.durable;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Who the members are, by this server's configuration and by its master's word, and which of them it is. */
final class Roster {
    private static final Logger LOG = LoggerFactory.getLogger(Roster.class);

    private final Member member;
    private final DurableNode node;
    private final MemberPoll rollCall;
    private Members configured = Members.NONE;

    Roster(Member member, DurableNode node, MemberPoll rollCall) {
        this.member = member;
        this.node = node;
        this.rollCall = rollCall;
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
        String name = rollCall.nameIn(inForce());
        return name != null ? name : Objects.requireNonNullElse(rollCall.nameIn(configured), Member.NOBODY);
    }

    boolean isIn(Members members) {
        return rollCall.nameIn(members) != null;
    }

    void configure(Members members) {
        configured = members;
        if (members.isEmpty()) {
            rollCall.stop();
        } else {
            rollCall.start(this::namesToAsk);
        }
    }

    /** Returns false if this member has been fenced from the master that offers these terms. */
    boolean accept(JoinGrant terms) {
        Members before = inForce();
        boolean wasAgreed = member.ledger().epoch() > 0 && before.equals(configured);
        if (!member.accept(terms)) {
            return false;
        }
        if (!before.equals(terms.members())) {
            LOG.info("The members are {} from epoch {}.", terms.members(), terms.epoch());
            if (wasAgreed) {
                node.onMembersChanged(terms.members());
            }
            configure(wasAgreed ? terms.members() : configured);
        }
        return true;
    }

    /** Why this server does not know its promises yet, or null if it does or now can. */
    @Nullable
    String obstacleToRecall() {
        return member.ledger().recalled() ? null : rollCall.obstacle(configured);
    }

    /** What is wrong with the configured list, or null. */
    @Nullable
    String disagreement() {
        return configured.equals(inForce())
                ? null
                : "The lists disagree: sync-members is " + configured + " here, but the members are " + inForce();
    }

    private List<String> namesToAsk() {
        if (member.ledger().recalled() && !name().equals(Member.NOBODY)) {
            return List.of();
        }
        return Stream.of(configured, inForce(), rollCall.latestMembers(configured))
                .flatMap(members -> members.names().stream())
                .distinct()
                .toList();
    }
}
