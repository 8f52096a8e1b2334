package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Holding;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.SyncPolicy;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds writes after a watched server has started as a master, because it may have been replaced or have lost data. If
 * a replica holds more, the sentinels get their chance to promote it, and failing that this master copies it.
 */
final class RestartHold implements WriteHold {
    private static final Logger LOG = LoggerFactory.getLogger(RestartHold.class);

    /** A failover that is due is awaited for so many timeouts. Redis's sentinels need 30 s by default to begin one. */
    private static final int TIMEOUTS_FOR_FAILOVER = 6;

    /** What the hold needs of the guards. */
    interface Host {
        ServerCard ownCard();

        long timeoutMillis();

        CopyCheck.Place place();

        boolean areSentinelsRetired();

        boolean haveSentinelsSpokenSince(long millis);

        void onChange();

        /** This master has a replica's data now. */
        void onRecovered();
    }

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Host host;
    private final ReplicaPoll poll;
    private final long beganMillis;
    private boolean isRecovering;

    RestartHold(
            ReplicationEnvironment environment,
            Replication replication,
            ReplicaAssessor assessor,
            Collection<Address> replicas,
            Host host) {
        this.environment = environment;
        this.replication = replication;
        this.host = host;
        this.beganMillis = environment.now();
        this.poll = new ReplicaPoll(environment, assessor, host::onChange);
        replicas.forEach(poll::include);
    }

    /** Whether this master could take that replica's data and lose nothing of its own. */
    static boolean canRecover(Replication replication, ServerCard own, ServerCard replica) {
        long shared = own.history().sharedOffset(replica.history());
        boolean losesNothing = shared == DataHistory.UNRELATED
                ? own.holding().items() == 0
                : own.history().writtenAfter(shared) <= DataHistory.UNPLACED_WRITE_BYTES;
        SyncPolicy durable = replication.syncPolicy();
        return losesNothing && replica.keepsHistory() && (durable == null || !durable.isEstablished());
    }

    boolean isBehind() {
        return poll.onceAhead().findAny().isPresent();
    }

    /** Whether it should look dead to the sentinels. */
    boolean wantsFailover() {
        return isBehind() && !replication.recovery().isReceiving();
    }

    /** The server that has replaced this one, or null. A server that has moved may be a copy, and follows nobody unasked. */
    @Nullable
    Address successor() {
        return host.place() != CopyCheck.Place.HOME
                ? null
                : poll.with(Finding.SUCCESSOR)
                        .map(ReplicaPoll.PolledReplica::address)
                        .findFirst()
                        .orElse(null);
    }

    /** The cards of the replicas that were found ahead. */
    List<ServerCard> cardsOfThoseAhead() {
        return poll.onceAhead().map(ReplicaPoll.PolledReplica::card).toList();
    }

    /** A sync would overwrite the replica's data, so it waits until that is known to lose nothing. */
    boolean admitsSync(Address replica, String id, long offset) {
        boolean isTool = replica.port() <= 0 || replica.port() > 65_535;
        // A PSYNC does not tell whether the replica holds keys. One that has had any stream is taken to.
        var claim = new ServerCard(
                null,
                new Holding(DataHistory.at(id, Math.max(0, offset), 0), offset > 0 ? 1 : 0, false),
                new ServerCard.Following(replica, -1, UpstreamReport.DEFAULT_PRIORITY, false),
                false,
                -1);
        return (isTool || poll.onClaim(replica, claim).losesNothing()) && !isBehind() && !poll.found(Finding.UNKNOWN);
    }

    void onRefusedBy(Address replica, ServerCard card) {
        poll.onClaim(replica, card);
    }

    @Override
    public String name() {
        return isBehind() ? "behind" : "restarted";
    }

    @Override
    public Assessment review(boolean confirmed) {
        SyncPolicy durable = replication.syncPolicy();
        if (durable != null && durable.isElected()) {
            return Assessment.CLEARED;
        }
        if (isBehind()) {
            return reviewBehind();
        }
        if (poll.found(Finding.ELSEWHERE) || poll.found(Finding.SUCCESSOR)) {
            return confirmed || host.place() == CopyCheck.Place.MOVED ? Assessment.UNDECIDED : awaitFailover();
        }
        // One replica that agrees with this master's files speaks for those that cannot be asked yet.
        boolean isVouchedFor = poll.found(Finding.CURRENT);
        if (poll.found(Finding.LOADING) && !isVouchedFor) {
            return Assessment.CONTESTED;
        }
        boolean awaitsReplica = poll.found(Finding.UNKNOWN) || (poll.found(Finding.SILENT) && !isVouchedFor);
        return confirmed && !awaitsReplica ? Assessment.CLEARED : Assessment.UNDECIDED;
    }

    @Override
    public void stop() {
        poll.stop();
        stopRecovering();
    }

    private void stopRecovering() {
        if (isRecovering) {
            isRecovering = false;
            replication.recovery().stop();
        }
    }

    private Assessment reviewBehind() {
        if (replication.recovery().isReceiving()
                || poll.onceAhead().anyMatch(replica -> replica.finding() == Finding.LOADING)) {
            return Assessment.CONTESTED;
        }
        ReplicaPoll.PolledReplica donor = bestDonor();
        if (donor == null) {
            stopRecovering();
            return host.haveSentinelsSpokenSince(beganMillis) ? awaitFailover() : Assessment.UNDECIDED;
        }
        boolean canFailOver = !host.areSentinelsRetired()
                && requireNonNull(donor.card().following()).priority() != 0;
        if (!isRecovering && (!canFailOver || environment.now() - beganMillis >= host.timeoutMillis())) {
            LOG.warn("No failover is coming, so this master takes back its data from replica {}.", donor.address());
            isRecovering = true;
            replication.recovery().begin(donor.address(), donor.card().history(), host::onRecovered);
        }
        return awaitFailover();
    }

    /** The replica that holds the most, if this master can copy it and no other has taken over. */
    private ReplicaPoll.@Nullable PolledReplica bestDonor() {
        ReplicaPoll.PolledReplica best = poll.with(Finding.AHEAD)
                .reduce((one, other) -> other.card().keepsHistory()
                                && (!one.card().keepsHistory()
                                        || other.card()
                                                .holding()
                                                .outweighs(one.card().holding()))
                        ? other
                        : one)
                .orElse(null);
        boolean isReplaced = poll.found(Finding.ELSEWHERE) || poll.found(Finding.SUCCESSOR);
        return best != null && !isReplaced && canRecover(replication, host.ownCard(), best.card()) ? best : null;
    }

    /** The wait is safe to end, since a replica that holds more keeps it. */
    private Assessment awaitFailover() {
        return environment.now() - beganMillis < TIMEOUTS_FOR_FAILOVER * host.timeoutMillis()
                ? Assessment.CONTESTED
                : Assessment.UNDECIDED;
    }
}
