package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.replication.SyncPolicy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A replica asks its master for terms until it gets them, and meanwhile votes for it if it is asked to. */
final class Joining implements Cancellable {
    private static final long LONGEST_PAUSE_MILLIS = 200;

    private final Context context;
    private final Member member;
    private final SyncPolicy.Dialogue master;
    private final Runnable proceed;
    private Cancellable step = Cancellable.NOTHING;
    private long pauseMillis = 1;
    private @Nullable String problem;

    Joining(Context context, SyncPolicy.Dialogue master, Runnable proceed) {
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

    void apply() {
        afterSaving(() -> master.ask(member.application(context.roster().name()).toCommand(), this::onAnswer));
    }

    @Override
    public void cancel() {
        step.cancel();
    }

    private void onAnswer(String line) {
        List<String> words = List.of(line.split(" ", -1));
        try {
            switch (words.get(0)) {
                case "+TERMS" -> onTerms(JoinGrant.parse(words.subList(1, words.size())));
                case "+FENCE" -> onFence(words);
                case "+WAIT" ->
                    applyLater(line.contains(" ") ? "its master says: " + line.substring(line.indexOf(' ') + 1) : null);
                default -> onNoTerms(line);
            }
        } catch (IllegalArgumentException malformed) {
            onNoTerms(line);
        }
    }

    private void onTerms(JoinGrant terms) {
        if (context.roster().accept(terms)) {
            problem = null;
            afterSaving(proceed);
        } else {
            applyLater("it is fenced at epoch " + member.ledger().promisedEpoch() + ", later than its master's");
        }
    }

    private void onFence(List<String> words) {
        if (words.size() == 3 && member.promise(Ledger.epochOf(words.get(1)), words.get(2))) {
            pauseMillis = 1;
            apply();
        } else {
            applyLater(null);
        }
    }

    /** Until a group has had its first elected master, it replicates as any other does. */
    private void onNoTerms(String line) {
        if (member.ledger().epoch() == 0) {
            problem = null;
            proceed.run();
        } else {
            applyLater("it keeps its data, since the members have not elected its master, which says: "
                    + line.substring(1));
        }
    }

    private void applyLater(@Nullable String reason) {
        problem = reason == null ? null : "This replica does not sync: " + Printable.of(reason);
        step = context.clock().schedule(pauseMillis, this::apply);
        pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, pauseMillis + 1 + pauseMillis / 2);
    }

    private void afterSaving(Runnable next) {
        step = context.keeper().whenSaved(next);
    }
}
