package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.WriteHold.Assessment;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds back writes while a master cannot be sure that it still is one. A hold ends when the master is confirmed, when
 * it steps down, at an operator's command, or after a time in which nothing contested it. A server that no sentinel
 * watches holds writes only to hand over.
 */
public final class Guards {
    private static final Logger LOG = LoggerFactory.getLogger(Guards.class);
    private static final long TICK_MILLIS = 100;
    private static final long STALL_MILLIS = 400;

    /** A hold begins anew only after a stall this long, or else a series of slow commands would starve the writes. */
    private static final long REPEATED_STALL_MILLIS = 2000;

    /** What arrives this soon after a stall may have been queued during it. */
    private static final long QUEUED_INPUT_MILLIS = 250;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final GuardedNode node;
    private final KnownGroup knownGroup;
    private final SentinelHellos sentinels;
    private final OwnAddressCheck ownAddress;
    private Cancellable ticker = Cancellable.NOTHING;
    private boolean started;
    private long runningMillis;
    private long freshFromMillis;
    private @Nullable WriteHold hold;
    private long holdBeganMillis;
    private long contestedMillis;
    private WriteVerdict verdict = WriteVerdict.ALLOW;

    /** The latest configuration that named this server, since it last became a master. */
    private long namedInEpoch = Long.MAX_VALUE;

    public Guards(ReplicationEnvironment environment, Replication replication, GuardedNode node, GuardState saved) {
        this.environment = environment;
        this.replication = replication;
        this.node = node;
        this.runningMillis = now();
        this.knownGroup = new KnownGroup(node, saved, runningMillis);
        this.sentinels = new SentinelHellos(saved.currentEpoch());
        this.ownAddress = new OwnAddressCheck(environment, replication);
    }

    /** Call once replication has started, before any write. Hellos heard while loading are ignored. */
    public void start(StartupData startupData) {
        started = true;
        runningMillis = now();
        if (isGuarding()) {
            LOG.info("Sentinels watched this server before it started. Writes wait until they confirm it as master.");
            beginHold(new RestartHold(
                    environment, replication, startupData, knownGroup.state().replicas(), this::review));
        }
        ticker = environment.clock().schedule(TICK_MILLIS, this::tick);
    }

    public void stop() {
        ticker.cancel();
        ownAddress.stop();
        if (hold != null) {
            hold.stop();
        }
    }

    public String nodeId() {
        return knownGroup.state().nodeId();
    }

    /** The current write hold, as {@code baton_fence} spells it. */
    public String writeHoldName() {
        return hold == null ? "none" : hold.name();
    }

    public boolean holdsWrites() {
        return hold != null;
    }

    /** Asked before each write of a client. */
    public WriteVerdict judgeWrite() {
        if (started && knownGroup.state().isWatched()) {
            noticeStall();
        }
        return verdict;
    }

    /** Whether this master should look dead, so that a replica with more data is promoted. */
    public boolean isBehind() {
        return hold instanceof RestartHold restarted && restarted.isBehind();
    }

    /** Whether this replica may sync now. The offset counts the bytes that it has. */
    public boolean admitsSync(Address replica, String id, long offset) {
        return !(hold instanceof RestartHold restarted) || restarted.admitsSync(replica, id, offset);
    }

    /** A client, not the master's stream, has published this on the sentinels' channel through the local address. */
    public void onHello(String message, Address local) {
        Hello hello = Hello.parseLeniently(message);
        if (!started || hello == null || !knownGroup.admit(hello, now())) {
            return;
        }
        noticeStall();
        boolean namesMe = ownAddress.isMe(hello.master(), local);
        hear(hello, namesMe, now());
        if (!namesMe && replication.isMaster()) {
            long heardMillis = now();
            ownAddress.investigate(
                    hello.master(), local, () -> hear(hello, true, heardMillis), () -> stepDownFor(hello));
        }
    }

    /** The server has become a master or a replica. */
    public void onRoleChanged() {
        namedInEpoch = Long.MAX_VALUE;
        ownAddress.stop();
        if (hold != null && !replication.isMaster()) {
            node.disconnectClients();
            endHold();
        }
    }

    /** An operator or a sentinel has said REPLICAOF NO ONE. */
    public void onToldToLead() {
        if (hold != null && !(hold instanceof HandoverHold)) {
            LOG.warn("The fence is lifted on request: this master takes writes again.");
            endHold();
        }
    }

    /** Holds writes until {@link #endHandoverHold}, or until this server becomes a replica. */
    public void beginHandoverHold() {
        beginHold(new HandoverHold());
    }

    /** Ends the hold, if it still lasts. Where a promotion may follow, this master must first prove that it is one. */
    public void endHandoverHold(boolean promotionMayFollow) {
        if (!(hold instanceof HandoverHold)) {
            return;
        }
        if (promotionMayFollow && isGuarding()) {
            demandProof();
        } else {
            endHold();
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
        return knownGroup.state().isWatched() && replication.isMaster() && node.writeHoldTimeoutMillis() > 0;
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
        boolean outranked = hold instanceof RestartHold
                ? hello.configEpoch() >= knownGroup.state().configEpoch()
                : hello.configEpoch() > namedInEpoch;
        if (outranked && hello.configEpoch() >= sentinels.configEpoch() && !replication.isFailingOver()) {
            if (isGuarding() || hold != null) {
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
        if (stalledMillis < (hold == null ? STALL_MILLIS : REPEATED_STALL_MILLIS)) {
            return;
        }
        freshFromMillis = now + QUEUED_INPUT_MILLIS;
        contestedMillis = now;
        if (isGuarding() && !knownGroup.replicas().isEmpty() && (hold == null || hold instanceof StallHold)) {
            LOG.info("This master stalled for {} ms. Writes wait until it proves that it still is one.", stalledMillis);
            demandProof();
        }
    }

    private void demandProof() {
        freshFromMillis = now() + QUEUED_INPUT_MILLIS;
        BooleanSupplier failoverSuspected = () -> rivalNamedMillis() > 0 || now() < sentinels.electionEndsMillis();
        beginHold(new StallHold(replication, knownGroup.replicas(), failoverSuspected, this::review));
    }

    private long rivalNamedMillis() {
        GuardState before = knownGroup.state();
        // To a former replica, any master but itself is a rival; to a former master, only a later one.
        return sentinels.rivalNamedMillis(before.wasMaster() ? before.configEpoch() : -1);
    }

    private void review() {
        if (hold == null) {
            knownGroup.update(replication, sentinels, now());
            return;
        }
        noticeStall();
        Assessment assessment = requireNonNull(hold)
                .review(sentinels.confirmMe(freshFromMillis, knownGroup.state().sentinels()));
        contestedMillis = assessment == Assessment.CONTESTED ? now() : Math.max(contestedMillis, rivalNamedMillis());
        long timeoutMillis = node.writeHoldTimeoutMillis();
        if (hold instanceof HandoverHold) {
            return;
        }
        if (assessment == Assessment.CLEARED) {
            LOG.info("This server is confirmed as the master, and takes writes.");
            endHold();
        } else if (now() - contestedMillis >= timeoutMillis) {
            LOG.warn(
                    "Nothing has confirmed or contested this server as the master for {} ms (fence-timeout). "
                            + "It takes writes, which are lost if it has been replaced.",
                    timeoutMillis);
            if (!sentinels.heardSince(holdBeganMillis)) {
                sentinels.clear();
                knownGroup.forget();
            }
            endHold();
        } else {
            decide(isBehind() || now() - holdBeganMillis > timeoutMillis ? WriteVerdict.REFUSE : WriteVerdict.HOLD);
        }
    }

    private void beginHold(WriteHold next) {
        if (hold != null) {
            hold.stop();
        }
        hold = next;
        holdBeganMillis = now();
        contestedMillis = holdBeganMillis;
        decide(WriteVerdict.HOLD);
    }

    private void endHold() {
        requireNonNull(hold).stop();
        hold = null;
        decide(WriteVerdict.ALLOW);
    }

    private void decide(WriteVerdict next) {
        if (next != verdict) {
            verdict = next;
            node.holdWrites(next == WriteVerdict.HOLD);
        }
    }

    private long now() {
        return environment.clock().monotonicMillis();
    }
}
