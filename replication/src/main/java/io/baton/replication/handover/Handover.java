package io.baton.replication.handover;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.HandoverSignals;
import io.baton.protocol.peer.Hello;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Guards;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has a replica promoted in place of a master that is about to exit, while the master's writes are held. There are
 * three ways, and each is taken only if the one before has no takers:
 *
 * <ol>
 *   <li>It sends {@link HandoverSignals}, and the sentinels elect one of them to lead.
 *   <li>It dials the sentinels, with {@link SentinelRequests}.
 *   <li>It does a {@link RoleSwap}, and the sentinels follow.
 * </ol>
 */
public final class Handover {
    private static final Logger LOG = LoggerFactory.getLogger(Handover.class);

    private static final long TICK_MILLIS = 10;

    /** How long no sentinel may have offered to lead, before they are dialed. */
    private static final long DIAL_AFTER_MILLIS = 500;

    /** The same before a swap, which must not race with a sentinel that is merely slow. */
    private static final long SWAP_AFTER_MILLIS = 1_000;

    /** One stuck replica should not lengthen the outage by more than this. */
    private static final long STRAGGLER_MILLIS = 1_000;

    /** Sentinels learn of a swap from the old master, which they ask once a second. */
    private static final long FOLLOW_MILLIS = 2_500;

    /** The server that hands over. */
    public interface Host {
        /** Sends this to the local subscribers of {@link Hello#CHANNEL}, and returns how many there are. */
        int publish(String message);

        /** The handover has ended by itself, with or without a new master. */
        void onEnded();
    }

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Guards guards;
    private final Host host;
    private final Successors successors;
    private final SentinelRequests requests;
    private final RoleSwap swap;
    private final long beganMillis;
    private final long deadlineMillis;
    private Cancellable ticker;
    private boolean isHolding;
    private boolean isWatched;
    private long nextRequestMillis;
    private long silentSinceMillis;
    private boolean wasOffered;
    private long wasMasterMillis;
    private boolean haveSentinelsFollowed;

    /** Begins the handover, which gives up after {@code limitMillis}. Clients' writes must be paused already. */
    public Handover(
            ReplicationEnvironment environment, Replication replication, Guards guards, Host host, long limitMillis) {
        this.environment = environment;
        this.replication = replication;
        this.guards = guards;
        this.host = host;
        successors = new Successors(environment, replication);
        requests = new SentinelRequests(environment, successors, guards);
        swap = new RoleSwap(environment, replication, successors);
        isWatched = !guards.sentinelAddresses().isEmpty();
        beganMillis = now();
        deadlineMillis = beganMillis + limitMillis;
        ticker = environment.clock().schedule(0, this::tick);
    }

    /** Whether there may be anyone to hand over to. */
    public static boolean isPossible(Replication replication) {
        return replication.isMaster() && !replication.replicas().isEmpty();
    }

    /** Whether the sentinels are to lead, as {@link HandoverSignals#INFO_FIELD} tells them. */
    public boolean isRequested() {
        return isHolding && replication.isMaster() && !swap.hasBegun();
    }

    /** A client has published this on {@link Hello#CHANNEL}. */
    public void onPublished(String message) {
        if (message.equals(HandoverSignals.OFFER) && isRequested()) {
            if (!wasOffered) {
                LOG.info("The sentinels have offered to lead the handover.");
            }
            wasOffered = true;
            silentSinceMillis = now();
        }
        Hello hello = Hello.parseLeniently(message);
        haveSentinelsFollowed |= hello != null && hello.master().equals(replication.master());
    }

    /** Call when the wait is over, or when the server will not exit after all. */
    public void cancel() {
        ticker.cancel();
        successors.stop();
        requests.stop();
        swap.stop();
        isHolding = false;
        guards.endHandoverHold(wasOffered || requests.hasAsked() || swap.hasBegun());
    }

    private void tick() {
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
        successors.review();
        Address newMaster = replication.master();
        if (newMaster != null && !replication.isFailingOver()) {
            endOnceFollowed(newMaster);
            return;
        }
        wasMasterMillis = now();
        if (now() >= deadlineMillis) {
            giveUp("no replica that may be promoted has taken over in time");
        } else if (replication.isFailingOver()) {
            swap.abortIfOverdue();
        } else if (!successors.isAnyLeft() && successors.allHaveCaughtUp()) {
            giveUp("no replica is left that may be promoted");
        } else if (isHolding || beginHolding()) {
            seekSuccessor();
        }
    }

    /** A master that its guards still doubt may lack data. It must not serve syncs or pick a successor yet. */
    private boolean beginHolding() {
        if (guards.holdsWrites()) {
            return false;
        }
        guards.beginHandoverHold();
        isHolding = true;
        silentSinceMillis = now();
        replication.requestAcknowledgements();
        return true;
    }

    private void seekSuccessor() {
        if (isRequested() && now() >= nextRequestMillis) {
            nextRequestMillis = now() + HandoverSignals.PERIOD_MILLIS;
            isWatched |= host.publish(HandoverSignals.REQUEST) > 0;
        }
        long silenceMillis = isWatched ? now() - silentSinceMillis : Long.MAX_VALUE;
        if (silenceMillis < DIAL_AFTER_MILLIS || !isTimeToChoose()) {
            return;
        }
        requests.askIfDue();
        if (requests.haveAllDeclined() && silenceMillis >= SWAP_AFTER_MILLIS && !successors.isAnyPromoted()) {
            goOnAlone();
        }
    }

    private boolean isTimeToChoose() {
        boolean isPictureWhole = successors.allHaveCaughtUp() && !successors.isReportDue();
        return !successors.complete().isEmpty() && (isPictureWhole || now() - beganMillis >= STRAGGLER_MILLIS);
    }

    private void goOnAlone() {
        String obstacle = obstacleToSwap();
        if (obstacle == null) {
            swap.tryNext();
        } else if (successors.allHaveCaughtUp()) {
            // Whichever replica is promoted after the exit has every write.
            giveUp(obstacle);
        }
    }

    private @Nullable String obstacleToSwap() {
        if (requests.includeRedis()) {
            return "Redis's sentinels did not lead it, and will fail over once this server has exited";
        }
        return successors.complete().stream().allMatch(Successors.Candidate::refusesToReport)
                ? "no sentinel leads it, and the replicas refuse INFO to masteruser, so their priority is unknown"
                : null;
    }

    private void endOnceFollowed(Address newMaster) {
        boolean haveAllFollowed =
                !swap.hasBegun() || (swap.redirectOthersTo(newMaster) && (haveSentinelsFollowed || !isWatched));
        if (haveAllFollowed || now() >= Math.min(deadlineMillis, wasMasterMillis + FOLLOW_MILLIS)) {
            LOG.info("A new master has taken over.");
            end();
        }
    }

    private void giveUp(String reason) {
        LOG.warn("The handover has ended without a new master: {}.", reason);
        end();
    }

    private void end() {
        cancel();
        host.onEnded();
    }

    private long now() {
        return environment.clock().monotonicMillis();
    }
}
