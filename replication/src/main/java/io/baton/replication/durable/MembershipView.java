package io.baton.replication.durable;

import io.baton.replication.ReplicationEnvironment;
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
    private final LedgerKeeper keeper;
    private final ReplicationEnvironment environment;

    private Members configured = Members.NONE;

    MembershipView(
            LocalMember member,
            DurableNode node,
            MemberPoll memberPoll,
            LedgerKeeper keeper,
            ReplicationEnvironment environment) {
        this.keeper = keeper;
        this.environment = environment;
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

    /** This server's id, or its address in the list in force, or else in the one that it is configured with. */
    String name() {
        if (inForce().isSized()) {
            return member.ledger().name();
        }
        String name = memberPoll.nameIn(inForce());
        return name != null ? name : Objects.requireNonNullElse(memberPoll.nameIn(configured), LocalMember.NOBODY);
    }

    boolean isIn(Members members) {
        return members.isSized() ? members.contains(member.ledger().name()) : memberPoll.nameIn(members) != null;
    }

    void configure(Members members) {
        configured = members;
        if (members.isEmpty()) {

            memberPoll.stop();
        } else {
            takeIdIfSized();
            memberPoll.start(this::namesToAsk);
        }
    }

    /** Another running server is the member that this one took itself for. */
    void onTwinFound() {
        if (inForce().isSized()) {
            disownLedger();
        } else {
            memberPoll.forgetOwnNames();
            configure(configured);
        }
    }

    /** The ledger is a copy of another member's, so this server starts as a blank one. */
    void disownLedger() {
        LOG.warn("This server's ledger is a copy of another member's. It joins as a new server.");
        member.forget();

        configure(configured);
    }

    /** Notes this server's address in the ledger, by which a ledger that was copied to another member is known. */
    void checkOwnAddress() {
        String found = inForce().isSized() ? null : memberPoll.nameIn(inForce());
        String noted = member.ledger().name();
        if (found == null || found.equals(noted)) {
            return;
        }
        if (member.ledger().epoch() > 0 && inForce().contains(noted) && !memberPoll.isOwnName(noted)) {
            disownLedger();
        }
        keeper.change(member.ledger().named(found));
    }

    /** Returns false if this member has promised a later epoch than the grant's. */
    boolean accept(JoinGrant grant) {
        Members before = inForce();
        boolean followsGroup = member.ledger().epoch() > 0
                ? before.asOption().equals(configured)
                : grant.members().isSized();
        if (!member.accept(grant)) {
            return false;
        }
        if (!before.equals(grant.members())) {
            LOG.info("The members are {} from epoch {}.", grant.members().describe(), grant.epoch());
            if (followsGroup) {
                node.onMembersChanged(grant.members().asOption());
            }
            configure(followsGroup ? grant.members().asOption() : configured);
        }
        return true;
    }

    /** Why this server does not know its promises yet, or null if it does or now can. */
    @Nullable
    String obstacleToRecall() {
        return mustRecall() ? memberPoll.obstacle(configured.isSized() ? inForce() : configured) : null;
    }

    boolean mustRecall() {
        return !member.ledger().knowsItsPromises() && !inForce().isSized();
    }

    /** What is wrong with the configured list, or null. */
    @Nullable
    String disagreement() {
        return configured.equals(inForce().asOption())
                ? null
                : "The lists disagree: sync-members is " + configured + " here, but the members are "
                        + inForce().asOption();
    }

    private void takeIdIfSized() {
        if (inForce().isSized() && !Members.isId(member.ledger().name())) {
            keeper.change(member.ledger().named(environment.randomId()));
        }
    }

    private List<String> namesToAsk() {
        if (!mustRecall() && !name().equals(LocalMember.NOBODY)) {
            return List.of();
        }
        return Stream.of(configured, inForce(), memberPoll.latestMembers(configured))
                .filter(members -> !members.isSized())
                .flatMap(members -> members.names().stream())
                .distinct()
                .toList();
    }
}
