package io.baton.replication.durable;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.ServerCard;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has a master that is not elected copy a member that holds more, such as one with priority 0. */
final class CatchUp {
    private static final Logger LOG = LoggerFactory.getLogger(CatchUp.class);

    /** Members that would elect this master as it is may be a moment behind the one that is ahead. */
    private static final long WAIT_FOR_VOTERS_MILLIS = 20;

    /** The longest that a copy may go without a snapshot on its way. */
    private static final long PATIENCE_MILLIS = 3000;

    /** Meanwhile this master fences itself, so that sentinels try another. */
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 45_000;

    private final DurableContext context;
    private final Runnable onDataChanging;
    private long wantedSinceMillis;
    private long progressMillis;
    private ServerCard.@Nullable Identity lastDonor;
    private long pausedUntilMillis;
    private boolean isUnderWay;

    /** {@code onDataChanging} runs before and after the copy, since what was counted of the old data is void. */
    CatchUp(DurableContext context, Runnable onDataChanging) {
        this.context = context;
        this.onDataChanging = onDataChanging;
    }

    boolean isUnderWay() {
        return isUnderWay;
    }

    /** Whether a copy is about to begin. */
    boolean isWanted() {
        return wantedSinceMillis != 0;
    }

    void review(Election election) {
        if (isUnderWay) {
            watch();
            return;
        }
        JoinRequests.Received donor = election.donor();
        if (donor == null || (context.now() < pausedUntilMillis && Objects.equals(identityOf(donor), lastDonor))) {
            wantedSinceMillis = 0;
        } else if (wantedSinceMillis == 0) {
            wantedSinceMillis = context.now();
        } else if (context.now() - wantedSinceMillis >= WAIT_FOR_VOTERS_MILLIS) {
            begin(donor);
        }
    }

    void cancel() {
        pausedUntilMillis = 0;
        wantedSinceMillis = 0;
        if (isUnderWay) {
            isUnderWay = false;
            context.replication().recovery().stop();
        }
    }

    private void begin(JoinRequests.Received donor) {
        JoinRequest.Details details = requireNonNull(donor.request().details());
        LOG.warn("Member {} holds more than this master, which copies it first.", donor.from());
        wantedSinceMillis = 0;
        isUnderWay = true;
        lastDonor = identityOf(donor);
        progressMillis = context.now();
        onDataChanging.run();
        context.replication().recovery().begin(donor.from(), details.card().history(), () -> {
            isUnderWay = false;
            boolean isMember =
                    context.membership().inForce().contains(donor.request().member());
            context.member().takePlaceOf(isMember ? donor.request().position() : null, details);
            context.membership().configure(context.membership().configured());
            onDataChanging.run();
        });
    }

    private void watch() {
        if (context.replication().recovery().isReceiving()) {
            progressMillis = context.now();
        } else if (context.now() - progressMillis > PATIENCE_MILLIS) {
            LOG.warn("This master could not copy that member. Check masterauth, and that it can reach the member.");
            cancel();
            pausedUntilMillis = context.now() + PAUSE_AFTER_FAILURE_MILLIS;
            onDataChanging.run();
        }
    }

    private static ServerCard.@Nullable Identity identityOf(JoinRequests.Received donor) {
        return requireNonNull(donor.request().details()).card().identity();
    }
}
