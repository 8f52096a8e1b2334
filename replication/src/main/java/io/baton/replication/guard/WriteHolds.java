package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.WriteHold.Assessment;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the one hold that is on: weighs its evidence, times it out, and says what becomes of writes meanwhile. */
final class WriteHolds {
    private static final Logger LOG = LoggerFactory.getLogger(WriteHolds.class);

    /** What arrives this soon after a stall may have been queued during it. */
    private static final long QUEUED_INPUT_MILLIS = 250;

    private final Clock clock;
    private final GuardedNode node;
    private final KnownGroup knownGroup;
    private final SentinelHellos sentinels;
    private final Runnable review;
    private @Nullable WriteHold hold;
    private long beganMillis;
    private long contestedMillis;
    private long freshFromMillis;
    private WriteVerdict verdict = WriteVerdict.ALLOW;

    WriteHolds(Clock clock, GuardedNode node, KnownGroup knownGroup, SentinelHellos sentinels, Runnable review) {
        this.clock = clock;
        this.node = node;
        this.knownGroup = knownGroup;
        this.sentinels = sentinels;
        this.review = review;
    }

    @Nullable
    WriteHold current() {
        return hold;
    }

    WriteVerdict verdict() {
        return verdict;
    }

    long timeoutMillis() {
        return node.writeHoldTimeoutMillis();
    }

    /** There is new evidence, which the guards should weigh now. */
    void review() {
        review.run();
    }

    void begin(WriteHold next) {
        if (hold != null) {
            hold.stop();
        }
        hold = next;
        beganMillis = clock.monotonicMillis();
        contestedMillis = beganMillis;
        decide(WriteVerdict.HOLD);
    }

    void end() {
        requireNonNull(hold).stop();
        hold = null;
        decide(WriteVerdict.ALLOW);
    }

    /** From now on only hellos that were sent after this moment confirm this master, and the timeout starts over. */
    void distrustEarlierHellos() {
        contestedMillis = clock.monotonicMillis();
        freshFromMillis = contestedMillis + QUEUED_INPUT_MILLIS;
    }

    void retireSilentSentinels() {
        if (!sentinels.heardSince(beganMillis)) {
            sentinels.clear();
            knownGroup.retireSentinels();
        }
    }

    /** Ends the hold if the evidence or the time says so. Returns whether it timed out. */
    boolean weigh() {
        WriteHold weighed = requireNonNull(hold);
        long now = clock.monotonicMillis();
        boolean confirmed = sentinels.count() == 0
                ? knownGroup.areSentinelsRetired()
                : sentinels.confirmMe(freshFromMillis, knownGroup.state().sentinels());
        Assessment assessment = weighed.review(confirmed);
        contestedMillis = assessment == Assessment.CONTESTED ? now : Math.max(contestedMillis, rivalNamedMillis());
        if (weighed instanceof HandoverHold) {
            return false;
        }
        if (assessment == Assessment.CLEARED) {
            LOG.info("This server is confirmed as the master, and takes writes.");
            end();
        } else if (now - contestedMillis >= timeoutMillis()) {
            LOG.warn(
                    "Nothing has confirmed or contested this server as the master for {} ms (fence-timeout). "
                            + "It takes writes, which are rolled back if it has been replaced.",
                    timeoutMillis());
            retireSilentSentinels();
            end();
            return true;
        } else {
            boolean isBehind = weighed instanceof RestartHold restarted && restarted.isBehind();
            decide(isBehind || now - beganMillis > timeoutMillis() ? WriteVerdict.REFUSE : WriteVerdict.HOLD);
        }
        return false;
    }

    /** When a hello last named a master that may have replaced this one; zero if none has. */
    long rivalNamedMillis() {
        GuardState before = knownGroup.state();
        // To a former replica, any master but itself is a rival; to a former master, only a later one.
        return sentinels.rivalNamedMillis(before.wasMaster() ? before.configEpoch() : -1);
    }

    private void decide(WriteVerdict next) {
        if (next != verdict) {
            verdict = next;
            node.applyVerdict(next);
        }
    }
}
