package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.protocol.resp.Reply;
import io.baton.replication.SyncPolicy;
import org.jspecify.annotations.Nullable;

/** Sends {@code DURABLE JOIN} until the master grants it, and votes for the master if it is asked to. */
final class JoinAttempt implements Cancellable {
    private static final long LONGEST_PAUSE_MILLIS = 200;

    private final DurableContext context;
    private final LocalMember member;
    private final SyncPolicy.MasterConnection master;
    private final Runnable proceed;
    private Cancellable step = Cancellable.NOTHING;
    private long pauseMillis = 1;
    private @Nullable String problem;

    JoinAttempt(DurableContext context, SyncPolicy.MasterConnection master, Runnable proceed) {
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
        afterSaving(
                () -> master.ask(member.joinRequest(context.membership().name()).toCommand(), this::onAnswer));
    }

    @Override
    public void cancel() {
        step.cancel();
    }

    private void onAnswer(Reply answer) {
        JoinReply reply = JoinReply.from(answer);
        if (reply instanceof JoinReply.Granted granted) {
            onGrant(granted.grant());
        } else if (reply instanceof JoinReply.VoteWanted candidate) {
            vote(candidate);
        } else if (reply instanceof JoinReply.AskAgain wait) {
            askLater(wait.reason() == null ? null : "its master says: " + wait.reason());
        } else {
            onNoGrant(reply);
        }
    }

    private void onGrant(JoinGrant grant) {
        if (context.membership().accept(grant)) {
            problem = null;
            afterSaving(proceed);
        } else {
            askLater("it is fenced at epoch " + member.ledger().promisedEpoch() + ", later than its master's");
        }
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

    private void askLater(@Nullable String reason) {
        problem = reason == null ? null : "This replica does not sync: " + PrintableText.toOneLine(reason);
        step = context.clock().schedule(pauseMillis, this::ask);
        pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, pauseMillis + 1 + pauseMillis / 2);
    }

    private void afterSaving(Runnable next) {
        step = context.keeper().whenSaved(next);
    }
}
