package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.SyncPolicy;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks after what a master may have lost in its restart. It raises a {@link RestartHold} at the start, and again if a
 * replica that holds more turns up late, and it spares the replicas that such a hold gave up waiting for.
 */
final class RestartGuard implements RestartHold.Host {
    private static final Logger LOG = LoggerFactory.getLogger(RestartGuard.class);

    /** Sentinels say hello every two seconds. */
    private static final long RECENT_HELLO_MILLIS = 5000;

    private static final int MAX_OVERRULED = 256;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final KnownGroup knownGroup;
    private final SentinelHellos sentinels;
    private final SyncGuard syncGuard;
    private final WriteHolds holds;
    private final ReplicaAssessor assessor;
    private final CopyCheck copyCheck;
    private final boolean startedEmpty;

    /** The replication ids of the replicas that were ahead when a hold timed out. They raise no second one. */
    private final Set<String> overruled = new HashSet<>();

    /** Those among them that cannot refuse a sync, so that this master must. */
    private final Set<String> spared = new HashSet<>();

    private Runnable onMove = () -> {};

    RestartGuard(
            ReplicationEnvironment environment,
            Replication replication,
            KnownGroup knownGroup,
            SentinelHellos sentinels,
            SyncGuard syncGuard,
            WriteHolds holds,
            long unrecordedBytes) {
        this.environment = environment;
        this.replication = replication;
        this.knownGroup = knownGroup;
        this.sentinels = sentinels;
        this.syncGuard = syncGuard;
        this.holds = holds;
        GuardState.Memory memory = knownGroup.state().memory();
        assessor = new ReplicaAssessor(environment.clock(), syncGuard::ownCard, memory.historyId(), unrecordedBytes);
        copyCheck = new CopyCheck(environment, memory.address(), syncGuard.identity(), this::onPlaceKnown);
        startedEmpty = ownCard().holding().items() == 0;
    }

    /** Calls back once it is clear that this server has moved, and is no copy. */
    void onMove(Runnable listener) {
        onMove = listener;
    }

    RestartHold beginHold() {
        var hold = new RestartHold(environment, replication, assessor, knownGroup.replicas(), this);
        holds.begin(hold);
        return hold;
    }

    void stop() {
        copyCheck.stop();
    }

    boolean admitsSync(Address replica, String id, long offset) {
        SyncPolicy durable = replication.syncPolicy();
        if (durable != null && durable.isElected()) {
            return true;
        }
        return holds.current() instanceof RestartHold hold
                ? hold.admitsSync(replica, id, offset)
                : !spared.contains(id);
    }

    /** A replica will not copy this master, and has shown what it holds. */
    void onRefusedBy(Address replica, ServerCard card) {
        if (holds.current() instanceof RestartHold hold) {
            hold.onRefusedBy(replica, card);
        } else if (holds.current() == null && isWorthHolding(card)) {
            beginHold().onRefusedBy(replica, card);
        }
        holds.review();
    }

    void onTimedOut(RestartHold hold) {
        long items = ownCard().holding().items();
        for (ServerCard card : hold.cardsOfThoseAhead()) {
            if (overruled.size() < MAX_OVERRULED) {
                overruled.add(card.history().id());
                // The offset of Redis's replica may have moved by pings alone, so its keys decide.
                if (!card.keepsHistory() && card.holding().items() != items) {
                    spared.add(card.history().id());
                }
            }
        }
    }

    /** This master was chosen anew, so what it lost before no longer counts. */
    void onChosen() {
        overruled.clear();
        spared.clear();
    }

    @Override
    public ServerCard ownCard() {
        return syncGuard.ownCard();
    }

    @Override
    public long timeoutMillis() {
        return holds.timeoutMillis();
    }

    @Override
    public CopyCheck.Place place() {
        return copyCheck.place();
    }

    @Override
    public boolean areSentinelsRetired() {
        return knownGroup.areSentinelsRetired();
    }

    @Override
    public boolean haveSentinelsSpokenSince(long millis) {
        return sentinels.heardSince(millis);
    }

    @Override
    public void onChange() {
        holds.review();
    }

    @Override
    public void onRecovered() {
        LOG.warn("This master has its data back.");
        holds.retireSilentSentinels();
        // The copy took time, in which the sentinels may have acted after all.
        holds.distrustEarlierHellos();
        beginHold();
    }

    private boolean isWorthHolding(ServerCard replica) {
        ServerCard.Following following = replica.following();
        if (following == null
                || !replication.isMaster()
                || timeoutMillis() == 0
                || !(startedEmpty || knownGroup.state().isWatched())
                || overruled.contains(replica.history().id())
                || assessor.assess(replica) != Finding.AHEAD) {
            return false;
        }
        return RestartHold.canRecover(replication, ownCard(), replica)
                || (following.priority() != 0 && sentinels.heardSince(environment.now() - RECENT_HELLO_MILLIS));
    }

    private void onPlaceKnown() {
        if (copyCheck.place() == CopyCheck.Place.MOVED && (timeoutMillis() > 0 || replication.syncPolicy() != null)) {
            onMove.run();
        }
        if (copyCheck.place() != CopyCheck.Place.COPIED) {
            holds.review();
            return;
        }
        LOG.warn(
                "This server's folder is a copy of that of {}, which is running. It takes a node id of its own.",
                knownGroup.state().memory().address());
        knownGroup.startAfresh(environment.randomId());
        if (holds.current() instanceof RestartHold) {
            replication.keeper().leaveGroup();
            holds.end();
        }
    }
}
