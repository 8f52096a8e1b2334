package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Fence.Outlook;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Raises a fence when a master cannot be sure that it still is one, and ends it: by proof, by stepping down, by an
 * operator's word, or after a time in which nothing contested it. A server that no sentinel watches is never fenced,
 * except to hand over.
 */
public final class Guards {
    private static final Logger LOG = LoggerFactory.getLogger(Guards.class);
    private static final long TICK_MILLIS = 100;
    private static final long STALL_MILLIS = 400;

    /** If every slow command voided the proof under way, a series of them would starve the writes. */
    private static final long REPEATED_STALL_MILLIS = 2000;

    /** What arrives this soon after a stall may have been queued during it. */
    private static final long QUEUED_INPUT_MILLIS = 250;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final GuardedNode node;
    private final Watch watch;
    private final Sentinels sentinels;
    private final OwnAddressCheck identity;
    private Cancellable ticker = Cancellable.NOTHING;
    private boolean started;
    private long runningMillis;
    private long freshFromMillis;
    private @Nullable Fence fence;
    private long raisedMillis;
    private long contestedMillis;
    private Verdict verdict = Verdict.ALLOW;

    /** The latest configuration that named this server, since it last became a master. */
    private long namedInEpoch = Long.MAX_VALUE;

    public Guards(ReplicationEnvironment environment, Replication replication, GuardedNode node, SavedState saved) {
        this.environment = environment;
        this.replication = replication;
        this.node = node;
        this.runningMillis = now();
        this.watch = new Watch(node, saved, runningMillis);
        this.sentinels = new Sentinels(saved.currentEpoch());
        this.identity = new OwnAddressCheck(environment, replication);
    }

    /** Call once replication has started, before any write. Hellos heard while loading are ignored. */
    public void start(Origin origin) {
        started = true;
        runningMillis = now();
        if (isOnDuty()) {
            LOG.info("Sentinels watched this server before it started. Writes wait until they confirm it as master.");
            raise(new Restarted(environment, replication, origin, watch.state().replicas(), this::review));
        }
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
    }

    public void stop() {
        ticker.cancel();
        identity.stop();
        if (fence != null) {
            fence.dismantle();
        }
    }

    public String nodeId() {
        return watch.state().nodeId();
    }

    /** Which fence stands, as INFO spells it. */
    public String fenceName() {
        return fence == null ? "none" : fence.name();
    }

    public boolean isFenced() {
        return fence != null;
    }

    /** Asked before each write of a client. */
    public Verdict judgeWrite() {
        if (started && watch.state().isWatched()) {
            noticeStall();
        }
        return verdict;
    }

    /** Whether this master should look dead, so that a replica with more data is promoted. */
    public boolean isBehind() {
        return fence instanceof Restarted restarted && restarted.isBehind();
    }

    /** Whether this replica may sync now. The offset counts the bytes that it has. */
    public boolean admitsSync(Address replica, String id, long offset) {
        return !(fence instanceof Restarted restarted) || restarted.admitsSync(replica, id, offset);
    }

    /** A client, not the master's stream, has published this on the sentinels' channel through the local address. */
    public void onHello(String message, Address local) {
        Hello hello = Hello.parse(message);
        if (!started || hello == null || !watch.accepts(hello, now())) {
            return;
        }
        noticeStall();
        boolean namesMe = identity.isMe(hello.master(), local);
        hear(hello, namesMe, now());
        if (!namesMe && replication.isMaster()) {
            long heardMillis = now();
            identity.investigate(hello.master(), local, () -> hear(hello, true, heardMillis), () -> stepDownFor(hello));
        }
    }

    /** The server has become a master or a replica. */
    public void onRoleChanged() {
        namedInEpoch = Long.MAX_VALUE;
        identity.stop();
        if (fence != null && !replication.isMaster()) {
            node.disconnectClients();
            lower();
        }
    }

    /** An operator or a sentinel has said REPLICAOF NO ONE. */
    public void onToldToLead() {
        if (fence != null && !(fence instanceof HandingOver)) {
            LOG.warn("The fence is lifted on request: this master takes writes again.");
            lower();
        }
    }

    /** Whether there is anyone to {@link #handOver} to. */
    public boolean canHandOver() {
        return replication.isMaster() && replication.replicas().stream().anyMatch(ReplicaStatus::isOnline);
    }

    /**
     * Holds writes and has a replica promoted; {@code done} runs once one has been. The caller bounds the wait, and
     * cancels when it is over or the server will not exit after all.
     */
    public Cancellable handOver(Runnable done) {
        var handover = new HandingOver(environment, replication, watch.group(), sentinels.lastHeardFirst());
        raise(handover);
        Cancellable waiting = replication.await(this::isReplaced, () -> {
            LOG.info("A new master has taken over.");
            done.run();
        });
        return () -> {
            waiting.cancel();
            handover.callOff();
            if (handover.equals(fence)) {
                LOG.warn("The handover has ended without a new master.");
                if (handover.hasAskedSentinel() && isOnDuty()) {
                    demandProof();
                } else {
                    lower();
                }
            }
        };
    }

    private boolean isReplaced() {
        return !replication.isMaster() && !replication.isFailingOver();
    }

    private boolean isOnDuty() {
        return watch.state().isWatched() && replication.isMaster() && node.fenceTimeoutMillis() > 0;
    }

    private void hear(Hello hello, boolean namesMe, long heardMillis) {
        sentinels.add(hello, namesMe, heardMillis);
        if (namesMe && replication.isMaster() && hello.configEpoch() == sentinels.configEpoch()) {
            namedInEpoch = hello.configEpoch();
        }
        review();
    }

    /** The hello names a server that has just said that it is a master. */
    private void stepDownFor(Hello hello) {
        // A server promoted a moment ago still hears of its predecessor, so only a later epoch than its own counts.
        boolean outranked = fence instanceof Restarted
                ? hello.configEpoch() >= watch.state().configEpoch()
                : hello.configEpoch() > namedInEpoch;
        if (outranked && hello.configEpoch() >= sentinels.configEpoch() && !replication.isFailingOver()) {
            if (isOnDuty() || fence != null) {
                LOG.warn("The sentinels have made {} the master. Becoming its replica.", hello.master());
                node.disconnectClients();
                replication.follow(hello.master());
            }
        }
    }

    private void tick() {
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
        noticeStall();
        review();
    }

    private void noticeStall() {
        long now = now();
        long stalledMillis = now - runningMillis;
        runningMillis = now;
        if (stalledMillis < (fence == null ? STALL_MILLIS : REPEATED_STALL_MILLIS)) {
            return;
        }
        freshFromMillis = now + QUEUED_INPUT_MILLIS;
        contestedMillis = now;
        if (isOnDuty() && !watch.replicas().isEmpty() && (fence == null || fence instanceof Woken)) {
            LOG.info("This master stalled for {} ms. Writes wait until it proves that it still is one.", stalledMillis);
            demandProof();
        }
    }

    private void demandProof() {
        freshFromMillis = now() + QUEUED_INPUT_MILLIS;
        BooleanSupplier failoverSuspected = () -> rivalNamedMillis() > 0 || now() < sentinels.electionEndsMillis();
        raise(new Woken(replication, watch.replicas(), failoverSuspected, this::review));
    }

    private long rivalNamedMillis() {
        SavedState before = watch.state();
        // To a former replica, any master but itself is a rival; to a former master, only a later one.
        return sentinels.rivalNamedMillis(before.wasMaster() ? before.configEpoch() : -1);
    }

    private void review() {
        if (fence == null) {
            watch.update(replication, sentinels, now());
            return;
        }
        noticeStall();
        Outlook outlook = requireNonNull(fence)
                .review(sentinels.confirmMe(freshFromMillis, watch.state().sentinels()));
        contestedMillis = outlook == Outlook.CONTESTED ? now() : Math.max(contestedMillis, rivalNamedMillis());
        long timeoutMillis = node.fenceTimeoutMillis();
        if (fence instanceof HandingOver) {
            return;
        }
        if (outlook == Outlook.CLEARED) {
            LOG.info("This server is confirmed as the master, and takes writes.");
            lower();
        } else if (now() - contestedMillis >= timeoutMillis) {
            LOG.warn(
                    "Nothing has confirmed or contested this server as the master for {} ms (fence-timeout). "
                            + "It takes writes, which are lost if it has been replaced.",
                    timeoutMillis);
            if (!sentinels.heardSince(raisedMillis)) {
                sentinels.clear();
                watch.forget();
            }
            lower();
        } else {
            decide(isBehind() || now() - raisedMillis > timeoutMillis ? Verdict.REFUSE : Verdict.HOLD);
        }
    }

    private void raise(Fence next) {
        if (fence != null) {
            fence.dismantle();
        }
        fence = next;
        raisedMillis = now();
        contestedMillis = raisedMillis;
        decide(Verdict.HOLD);
    }

    private void lower() {
        requireNonNull(fence).dismantle();
        fence = null;
        decide(Verdict.ALLOW);
    }

    private void decide(Verdict next) {
        if (next != verdict) {
            verdict = next;
            node.holdWrites(next == Verdict.HOLD);
        }
    }

    private long now() {
        return environment.clock().monotonicMillis();
    }
}
