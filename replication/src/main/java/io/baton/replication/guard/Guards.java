package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.GuardReport;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.RoleCause;
import io.baton.replication.SyncConsent;
import io.baton.replication.SyncPolicy;
import io.baton.replication.WriteVerdict;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a watched server from losing data. As a master it holds back writes while it cannot be sure that it still is
 * one, and as a replica it refuses a sync that nobody decided. A server that no sentinel has watched holds writes only
 * to hand over, or for a watched replica.
 */
public final class Guards {
    private static final Logger LOG = LoggerFactory.getLogger(Guards.class);
    private static final long TICK_MILLIS = 100;
    private static final long STALL_MILLIS = 400;

    /** A hold begins anew only after a stall this long, or else a series of slow commands would starve the writes. */
    private static final long REPEATED_STALL_MILLIS = 2000;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final KnownGroup knownGroup;
    private final SentinelHellos sentinels;
    private final OwnAddressCheck ownAddress;
    private final SyncGuard syncGuard;
    private final WriteHolds holds;
    private final UnlinkedServers unlinked;
    private final MoveNotice moveNotice;

    /** Null until the data is loaded. */
    private @Nullable RestartGuard restart;

    private Cancellable ticker = Cancellable.NOTHING;
    private long runningMillis;

    /** The latest configuration that named this server, since it last became a master. */
    private long namedInEpoch = Long.MAX_VALUE;

    public Guards(ReplicationEnvironment environment, Replication replication, GuardedNode node, GuardState saved) {
        this.environment = environment;
        this.replication = replication;
        this.runningMillis = environment.now();
        this.knownGroup = new KnownGroup(node, saved, runningMillis);
        this.sentinels = new SentinelHellos(saved.currentEpoch());
        this.ownAddress = new OwnAddressCheck(environment, replication);
        this.syncGuard = new SyncGuard(replication, node, knownGroup, environment.randomId());
        this.holds = new WriteHolds(environment.clock(), node, knownGroup, sentinels, this::review);
        this.unlinked = new UnlinkedServers(environment.clock());
        this.moveNotice = new MoveNotice(environment, replication, knownGroup);
    }

    /** What replication must ask before this replica gives up its data. */
    public SyncConsent syncConsent() {
        return syncGuard;
    }

    /**
     * Call once replication has started, before any write. Hellos heard while loading are ignored.
     *
     * @param unrecordedBytes how far pings may have moved the offset past what the loaded files record
     */
    public void start(long unrecordedBytes) {
        runningMillis = environment.now();
        syncGuard.onLoaded();
        replication.keeper().onEpoch(knownGroup.state().configEpoch());
        joinGroupIfWatched();
        if (replication.isMaster()) {
            replication.keeper().dropBorrowedGroup();
        }
        restart = new RestartGuard(environment, replication, knownGroup, sentinels, syncGuard, holds, unrecordedBytes);
        restart.onMove(moveNotice::start);
        if (isGuarding()) {
            LOG.info("Sentinels watched this server before it started. Writes wait until they confirm it as master.");
            restart.beginHold();
        }
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
    }

    public void stop() {
        ticker.cancel();
        ownAddress.stop();
        moveNotice.stop();
        if (restart != null) {
            restart.stop();
        }
        WriteHold hold = holds.current();
        if (hold != null) {
            hold.stop();
        }
    }

    public String nodeId() {
        return knownGroup.state().nodeId();
    }

    /** Whether sentinels have ever watched this server. */
    public boolean isWatched() {
        return knownGroup.state().isWatched();
    }

    public ServerCard ownCard() {
        return syncGuard.ownCard();
    }

    public GuardReport report() {
        SyncPolicy durable = replication.syncPolicy();
        if (durable != null) {
            durable.waitingServers().forEach(unlinked::add);
        }
        return syncGuard.report(unlinked.besides(replication.isMaster() ? replication.replicas() : List.of()));
    }

    /** The current write hold, as {@code baton_fence} spells it. */
    public String writeHoldName() {
        WriteHold hold = holds.current();
        return hold == null ? "none" : hold.name();
    }

    public boolean holdsWrites() {
        return holds.current() != null;
    }

    /** Asked before each write of a client. */
    public WriteVerdict judgeWrite() {
        if (restart != null && isWatched()) {
            noticeStall();
        }
        return holds.verdict();
    }

    /** Whether this master should look dead, so that a replica with more data is promoted. */
    public boolean isBehind() {
        return holds.current() instanceof RestartHold restarted && restarted.wantsFailover();
    }

    /** Whether this replica may sync now. The offset counts the bytes that it has. */
    public boolean admitsSync(Address replica, String id, long offset) {
        return restart == null || restart.admitsSync(replica, id, offset);
    }

    /** A replica will not copy this server, and has shown what it holds. */
    public void onRefusedBy(Address replica, ServerCard card) {
        if (!card.isForeignTo(ownCard())) {
            unlinked.add(replica);
        }
        if (restart != null) {
            restart.onRefusedBy(replica, card);
        }
    }

    /** A server that used to know this one has started at this address. */
    public void onMoved(Address server, ServerCard card) {
        ServerCard.Identity identity = card.identity();
        ServerCard own = ownCard();
        // The two halves of a group that was split stay kin. Only one that lacks its master takes that chance.
        boolean isSplitOff = own.canServe() && card.hasOtherSentinelsThan(own);
        if (identity != null && !identity.nodeId().equals(nodeId()) && card.isKinOf(own) && !isSplitOff) {
            unlinked.add(server);
        }
    }

    /** A client, not the master's stream, has published this on the sentinels' channel through the local address. */
    public void onHello(String message, Address local) {
        Hello hello = Hello.parseLeniently(message);
        long heardMillis = environment.now();
        if (restart == null || hello == null || !knownGroup.admit(hello, heardMillis)) {
            return;
        }
        noticeStall();
        moveNotice.stop();
        boolean namesMe = ownAddress.isMe(hello.master(), local);
        if (!replication.isMaster()) {
            knownGroup.onWatched(hello, local, heardMillis);
        }
        hear(hello, namesMe, heardMillis);
        if (!namesMe && replication.isMaster()) {
            ownAddress.investigate(
                    hello.master(), local, () -> hear(hello, true, heardMillis), card -> stepDownFor(hello, card));
        }
    }

    /** The server has become a master, a replica, or the replica of another master. */
    public void onRoleChanged() {
        namedInEpoch = Long.MAX_VALUE;
        ownAddress.stop();
        moveNotice.stop();
        if (holdsWrites() && !replication.isMaster()) {
            holds.end();
        }
        if (restart != null) {
            restart.onChosen();
        }
        joinGroupIfWatched();
        review();
    }

    /** An operator or a sentinel has said REPLICAOF NO ONE. */
    public void onToldToLead() {
        moveNotice.stop();
        if (restart != null) {
            restart.onChosen();
        }
        if (holdsWrites() && !(holds.current() instanceof HandoverHold)) {
            LOG.warn("The fence is lifted on request: this master takes writes again.");
            holds.end();
        }
    }

    /** Holds writes until {@link #endHandoverHold}, or until this server becomes a replica. */
    public void beginHandoverHold() {
        holds.begin(new HandoverHold());
    }

    /** Ends the hold, if it still lasts. Where a promotion may follow, this master must first prove that it is one. */
    public void endHandoverHold(boolean promotionMayFollow) {
        if (!(holds.current() instanceof HandoverHold)) {
            return;
        }
        if (promotionMayFollow && isGuarding()) {
            demandProof();
        } else {
            holds.end();
        }
    }

    /** The name under which sentinels watch this server. */
    public String groupName() {
        return knownGroup.group();
    }

    /** The sentinels that watch this server, the one heard last first. */
    public List<Address> sentinelAddresses() {
        return sentinels.lastHeardFirst();
    }

    private boolean isGuarding() {
        return isWatched() && replication.isMaster() && holds.timeoutMillis() > 0;
    }

    /** A master that has only heard of other masters founds no group, for it is about to be told to join theirs. */
    private void joinGroupIfWatched() {
        if (replication.isMaster() && !knownGroup.watchers().isEmpty()) {
            replication.keeper().joinGroup(knownGroup.state().memory().groupId());
        }
    }

    private void hear(Hello hello, boolean namesMe, long heardMillis) {
        sentinels.add(hello, namesMe, heardMillis);
        replication.keeper().onEpoch(sentinels.configEpoch());
        if (namesMe && replication.isMaster() && hello.configEpoch() == sentinels.configEpoch()) {
            namedInEpoch = hello.configEpoch();
            knownGroup.onNamed(hello, heardMillis);
            joinGroupIfWatched();
            // A hello vouches for the address, and only the end of the hold for the data there.
            if (!(holds.current() instanceof RestartHold)) {
                replication.keeper().onNamed(hello.configEpoch());
            }
        }
        review();
    }

    /** The hello names a server that has just said that it is a master. */
    private void stepDownFor(Hello hello, ServerCard named) {
        // A server promoted a moment ago still hears of its predecessor, so only a later epoch than its own counts.
        boolean outranked = holds.current() instanceof RestartHold
                ? hello.configEpoch() >= knownGroup.state().configEpoch()
                : hello.configEpoch() > namedInEpoch;
        if (outranked
                && hello.configEpoch() >= sentinels.configEpoch()
                && !ownCard().isForeignTo(named)
                && (isGuarding() || holdsWrites())) {
            stepDown(hello.master(), RoleCause.SENTINEL);
        }
    }

    private void stepDown(Address successor, RoleCause cause) {
        if (!replication.isFailingOver()) {
            LOG.warn("The sentinels have made {} the master. Becoming its replica.", successor);
            replication.follow(successor, cause);
        }
    }

    private void tick() {
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
        noticeStall();
        review();
    }

    private void noticeStall() {
        long now = environment.now();
        long stalledMillis = now - runningMillis;
        runningMillis = now;
        WriteHold hold = holds.current();
        if (stalledMillis < (hold == null ? STALL_MILLIS : REPEATED_STALL_MILLIS)) {
            return;
        }
        holds.distrustEarlierHellos();
        if (isGuarding() && !knownGroup.replicas().isEmpty() && (hold == null || hold instanceof StallHold)) {
            LOG.info("This master stalled for {} ms. Writes wait until it proves that it still is one.", stalledMillis);
            demandProof();
        }
    }

    private void demandProof() {
        holds.distrustEarlierHellos();
        BooleanSupplier failoverSuspected =
                () -> holds.rivalNamedMillis() > 0 || environment.now() < sentinels.electionEndsMillis();
        holds.begin(new StallHold(replication, knownGroup.replicas(), failoverSuspected, this::review));
    }

    private void review() {
        if (!holdsWrites()) {
            knownGroup.update(replication, sentinels, environment.now());
            return;
        }
        noticeStall();
        if (!(holds.current() instanceof RestartHold restarted)) {
            holds.weigh();
            return;
        }
        Address successor = restarted.successor();
        if (successor != null) {
            stepDown(successor, RoleCause.GUARD);
        } else if (holds.weigh()) {
            requireNonNull(restart).onTimedOut(restarted);
        }
    }
}
