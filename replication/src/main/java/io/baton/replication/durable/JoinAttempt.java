package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.Reply;
import io.baton.replication.SyncPolicy;
import org.jspecify.annotations.Nullable;

/** Sends {@code DURABLE JOIN} until the master grants it, and votes for the master if it is asked to. */
final class JoinAttempt implements Cancellable {
    private static final long LONGEST_PAUSE_MILLIS = 200;
    private static final String FOREIGN =
            "it keeps its data, since its master leads another group. To join that one, set sync-members to \"\" and back";

    private final DurableContext context;
    private final LocalMember member;
    private final SyncPolicy.MasterConnection master;
    private final @Nullable ServerCard mastersCard;
    private final Runnable proceed;
    private Cancellable step = Cancellable.NOTHING;
    private long pauseMillis = 1;
    private @Nullable String problem;

    JoinAttempt(
            DurableContext context,
            SyncPolicy.MasterConnection master,
            @Nullable ServerCard mastersCard,
            Runnable proceed) {
        this.mastersCard = mastersCard;
        this.context = context;
        this.member = context.member();
        this.master = master;
        this.proceed = proceed;
    }

    /** Why the master's last answer did not let it sync, or null. */
    @Nullable
    String problem() {
        return problem;
    }

    void ask() {
        // Ids need no such test, and a master that has lost its folder must hear from the members before it founds a
        // group.
        if (mastersCard != null
                && isKnownByAddress()
                && context.replication().ownCard().isForeignTo(mastersCard)) {
            refuse(FOREIGN);
        } else {
            afterSaving(() -> master.ask(request().toCommand(), this::onAnswer));
        }
    }

    @Override
    public void cancel() {
        step.cancel();
    }

    private JoinRequest request() {
        Ledger ledger = member.ledger();
        return member.joinRequest(
                context.membership().name(),
                mastersCard == null
                        ? null
                        : new JoinRequest.Details(
                                ledger.epoch(),
                                ledger.members(),
                                context.replication().ownCard()));
    }

    private void onAnswer(Reply answer) {
        JoinReply reply = JoinReply.from(answer);
        if (reply instanceof JoinReply.Granted granted) {
            onGrant(granted.grant());
        } else if (reply instanceof JoinReply.VoteWanted candidate) {
            vote(candidate);
        } else if (reply instanceof JoinReply.Twin) {
            context.membership().onTwinFound();
            askLater(null);
        } else if (reply instanceof JoinReply.AskAgain wait) {
            askLater(wait.reason() == null ? null : "its master says: " + wait.reason());
        } else {
            onNoGrant(reply);
        }
    }

    private void onGrant(JoinGrant grant) {
        if (isOfAnotherGroup(grant)) {
            refuse(FOREIGN);
        } else if (context.membership().accept(grant)) {
            problem = null;
            afterSaving(proceed);
        } else {
            askLater("it is fenced at epoch " + member.ledger().promisedEpoch() + ", later than its master's");
        }
    }

    private boolean isOfAnotherGroup(JoinGrant grant) {
        // A stranger that has inherited a member's address has that address in its list too.
        boolean wouldLoseData = isKnownByAddress()
                && mastersCard != null
                && context.replication().ownCard().holding().items() > 0
                && request().hasDataForeignTo(mastersCard.history());
        Members known = member.ledger().members();
        // Within a group, an epoch has one list.
        boolean isOtherList = grant.epoch() == member.ledger().epoch()
                ? known.distanceTo(grant.members()) > 0
                : !known.overlaps(grant.members());
        return wouldLoseData || (member.ledger().isEstablished() && isOtherList);
    }

    private boolean isKnownByAddress() {
        return member.ledger().isEstablished() && !member.ledger().members().isSized();
    }

    private void vote(JoinReply.VoteWanted candidate) {
        if (member.promise(candidate.epoch(), candidate.historyId())) {
            pauseMillis = 1;
            ask();
        } else {
            askLater(null);
        }
    }

    /** Until a group has had its first elected master, it replicates as any other does. */
    private void onNoGrant(JoinReply reply) {
        if (member.ledger().epoch() == 0) {
            problem = null;
            proceed.run();
        } else {
            askLater("it keeps its data, since the members have not elected its master, which says: " + reply.encode());
        }
    }

    /** Dials afresh after a while, because the address may by then be another server's, or its data another group's. */
    private void refuse(String reason) {
        problem = describe(reason);
        step = context.clock().schedule(LONGEST_PAUSE_MILLIS, master::hangUp);
    }

    private static String describe(String reason) {
        return "This replica does not sync: " + PrintableText.toOneLine(reason);
    }

    private void askLater(@Nullable String reason) {
        problem = reason == null ? null : describe(reason);
        step = context.clock().schedule(pauseMillis, this::ask);
        pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, pauseMillis + 1 + pauseMillis / 2);
    }

    private void afterSaving(Runnable next) {
        step = context.keeper().whenSaved(next);
    }
}
