package io.baton.sentinel.group;

import static java.util.Objects.requireNonNull;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.Address;
import io.baton.protocol.peer.HandoverSignals;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.config.NodeLogin;
import io.baton.sentinel.link.CommandTrial;
import io.baton.sentinel.link.HelloSubscription;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.link.NodeError;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.link.NodeLinkFactory;
import io.baton.sentinel.link.RoleChangeCommands;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.ServerIdentity;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A data server of a group, master or replica: the connections to it, and what it last said of itself. */
public final class MonitoredServer {
    private static final long RETRY_MILLIS = 1_000;

    // These stand in for the number of replicas that a master lists in its reply to ROLE.
    private static final int ROLE_OF_REPLICA = -1;
    private static final int ROLE_NOT_SEEN = -2;

    /** Hears what a server reports, and the hellos that are published on it. */
    public interface ServerListener {
        /** The {@code previous} report is null for the first. */
        void onInfo(MonitoredServer server, ServerReport info, @Nullable ServerReport previous);

        void onPublishedHello(String message);
    }

    private final HostResolver resolver;
    private final ServerListener listener;
    private final ReviewTimer timer;
    private final Address address;
    private final NodeLink link;
    private final HelloSubscription subscription;
    private final PeriodicTask hellos = new PeriodicTask();
    private final PeriodicTask infos = new PeriodicTask();
    private final PeriodicTask roleChecks = new PeriodicTask();
    private final PeriodicTask errorChecks = new PeriodicTask();
    private ServerIdentity identity;
    private Affiliation affiliation = Affiliation.UNKNOWN;
    private @Nullable ServerReport info;
    private @Nullable String infoText;
    private boolean infoIsFromThisLink;
    private boolean awaitingInfo;
    private long lastAskedAt;
    private long infoAskedAt;
    private long infoAt;
    private NodeError infoError = NodeError.NONE;
    private NodeError helloError = NodeError.NONE;
    private int lastRoleReplicas = ROLE_NOT_SEEN;
    private long roleSince;
    private long upstreamSince;
    private long rebootedAt;
    private long refusingSince;
    private String durableRunId = "";
    private long priority = UpstreamReport.DEFAULT_PRIORITY;
    private long downSince;
    private long reconfiguredAt;
    private NodeError reconfigurationError = NodeError.NONE;

    public MonitoredServer(
            SentinelState.KnownServer known,
            NodeLinkFactory links,
            HostResolver resolver,
            ReviewTimer timer,
            Supplier<NodeLogin> login,
            ServerListener listener) {
        this.resolver = resolver;
        this.timer = timer;
        this.listener = listener;
        address = known.address();
        identity = known.identity();
        link = links.newLink(address, timer, login, this::onLinkChange);
        subscription = links.newSubscription(link, timer, this::onPublished);
        roleSince = timer.now();
        upstreamSince = roleSince;
    }

    /** Keeps up the connections, and sends the pings and the {@code INFO} that are due. */
    public void maintain(long pingPeriodMillis, long infoPeriodMillis, long patienceMillis) {
        link.maintain(pingPeriodMillis, patienceMillis);

        boolean hasInfo = infoIsFromThisLink && infoError.isNone();
        pollInfo(hasInfo ? infoPeriodMillis : Math.min(infoPeriodMillis, RETRY_MILLIS));
        if (link.isResponsive() && !error().isNone() && errorChecks.startIfDue(timer, RETRY_MILLIS)) {
            retryWhatWasRefused();
        }
        // Hellos on a stranger are about another group, whatever name it goes by.
        if (affiliation == Affiliation.IN_GROUP) {
            subscription.maintain();
        } else {
            subscription.close();
        }
    }

    public void pollInfo(long periodMillis) {
        if (link.isConnected() && infos.startIfDue(timer, periodMillis)) {
            askForInfo();
        }
    }

    /** Asks for {@code INFO}, unless that was done at this time or later. */
    public void requestInfoSince(long time) {
        if (lastAskedAt < time) {
            askForInfo();
        }
    }

    /**
     * Asks for {@code INFO} behind every command that was sent so far, and calls back once the server has answered, if
     * only with an error. A review follows.
     */
    public void renewInfo(Runnable onAnswer) {
        long askedAt = timer.now();
        Consumer<CommandResult> onResult = result -> {
            if (!(result instanceof LinkFailure)) {
                onInfoReply(result, askedAt);
                onAnswer.run();
                timer.reviewNow();
            }
        };
        link.ask(onResult, "INFO");
    }

    /** Finds out whether it would obey a change of its role, without changing it. */
    public void tryRoleChange() {
        CommandTrial.ROLE_CHANGE.run(link, refusal -> reconfigurationError = refusal);
    }

    /** Takes its answer to a hello. */
    public void onHelloReply(CommandResult result) {
        helloError = NodeError.ofReply(result);
    }

    /** Whether {@link #info} answers a request that was sent at this time or later. */
    public boolean hasInfoSince(long time) {
        return infoIsFromThisLink && infoAskedAt >= time;
    }

    /**
     * Polls {@code ROLE}, which costs far less than {@code INFO}, and asks for {@code INFO} when the answer changes.
     */
    public void watchRole(long periodMillis) {
        if (link.isResponsive() && roleChecks.startIfDue(timer, periodMillis)) {
            link.poll(this::onRole, "ROLE");
        }
    }

    /** Makes it a replica, or with null a master, and drops its clients so that they ask for the master again. */
    public void reconfigure(@Nullable Address master, Consumer<CommandResult> onResult) {
        reconfiguredAt = timer.now();
        Consumer<CommandResult> noteOutcome = result -> {
            reconfigurationError = NodeError.ofReply(result);
            onResult.accept(result);
        };
        RoleChangeCommands.send(link::ask, master, noteOutcome);
        askForInfo();
    }

    /** Moves into or out of SDOWN, and returns whether that is a change. Only a good reply ends SDOWN. */
    public boolean markDown(boolean looksDown) {
        boolean down = looksDown || (isDown() && link.lastGoodReplyAt() <= downSince && link.silentSince() != 0);
        if (down == isDown()) {
            return false;
        }
        downSince = down ? timer.now() : 0;
        upstreamSince = timer.now();
        if (down && link.error().problem() == NodeError.Problem.BUSY) {
            link.send("SCRIPT", "KILL");
        }
        return true;
    }

    public void recognize(Affiliation newAffiliation, ServerIdentity newIdentity) {
        affiliation = newAffiliation;
        identity = newIdentity;
    }

    public void close() {
        link.close();
        subscription.close();
    }

    public Address address() {
        return address;
    }

    /** Its address as clients and other nodes are told it. */
    public Address announcedAddress() {
        return resolver.announced(address);
    }

    public boolean isAt(Address other) {
        return resolver.areSame(address, other);
    }

    public NodeLink link() {
        return link;
    }

    public PeriodicTask hellos() {
        return hellos;
    }

    public ServerIdentity identity() {
        return identity;
    }

    public Affiliation affiliation() {
        return affiliation;
    }

    /** The last report, however old. */
    public @Nullable ServerReport info() {
        return info;
    }

    /** The last report, if it came from the process that is connected now. */
    public @Nullable ServerReport liveInfo() {
        return infoIsFromThisLink && link.isConnected() ? info : null;
    }

    public @Nullable UpstreamReport upstream() {
        return info == null ? null : info.upstream();
    }

    /**
     * What the process that is connected now says of durable mode; null if that is off, or if there is no such report.
     */
    public @Nullable MemberReport memberReport() {
        ServerReport live = liveInfo();
        return live == null ? null : live.member();
    }

    /** Whether it was in durable mode until a restart, and is not now. No operator asked for that. */
    public boolean hasRestartedOutOfDurableMode() {
        ServerReport live = liveInfo();
        return live != null && live.member() == null && !live.data().isLoading() && !durableRunId.isEmpty();
    }

    /** Whether it is in durable mode, and a member or configured to become one. */
    public boolean isDurableMember() {
        MemberReport member = memberReport();
        return member != null && member.isListed();
    }

    /** Since when it has reported, without a break, that it refuses writes for want of a majority; or zero. */
    public long refusingSince() {
        return refusingSince;
    }

    public boolean reportsMaster() {
        return info != null && info.isMaster();
    }

    public boolean follows(MonitoredServer other) {
        UpstreamReport upstream = upstream();
        return upstream != null && other.isAt(upstream.master());
    }

    public boolean isLinkedTo(MonitoredServer other) {
        return follows(other) && requireNonNull(upstream()).isLinkUp();
    }

    public String runId() {
        return info == null ? "" : info.runId();
    }

    public @Nullable String infoText() {
        return infoText;
    }

    public long infoAt() {
        return infoAt;
    }

    public long roleSince() {
        return roleSince;
    }

    /** Since when it has been seen, without a break, with its present role and master. */
    public long upstreamSince() {
        return upstreamSince;
    }

    /** When a new run id was noticed, or zero once that process has said {@code PONG}. */
    public long rebootingSince() {
        return link.lastPongAt() >= Math.min(rebootedAt, link.connectedAt()) && link.isConnected() ? 0 : rebootedAt;
    }

    /** As it last reported while it was a replica. */
    public long priority() {
        return priority;
    }

    public boolean isDown() {
        return downSince != 0;
    }

    public long downSince() {
        return downSince;
    }

    public long reconfiguredAt() {
        return reconfiguredAt;
    }

    public boolean rejectedReconfiguration() {
        return !reconfigurationError.isNone();
    }

    /** What is wrong with the connections or the commands sent on them, if anything. */
    public NodeError error() {
        // Only the group's own servers carry hellos.
        List<NodeError> ofHellos =
                affiliation == Affiliation.IN_GROUP ? List.of(subscription.error(), helloError) : List.of();
        return Stream.concat(Stream.of(link.error(), infoError, reconfigurationError), ofHellos.stream())
                .filter(error -> !error.isNone())
                .findFirst()
                .orElse(NodeError.NONE);
    }

    public SentinelState.KnownServer toKnown() {
        return new SentinelState.KnownServer(address, identity);
    }

    /** Nothing else would send these commands again soon, so their errors would outlive their cause. */
    private void retryWhatWasRefused() {
        if (error().problem() == NodeError.Problem.ACCESS_DENIED) {
            link.retryFailedLogin();
        }
        // A server that has just refused its promotion stays last in line for the next attempt.
        if (rejectedReconfiguration() && timer.now() - reconfiguredAt >= RETRY_MILLIS) {
            tryRoleChange();
        }
        if (!subscription.error().isNone()) {
            subscription.close();
        }
    }

    private void onLinkChange() {
        infoIsFromThisLink = false;
        infoError = NodeError.NONE;
        infos.makeDue();
        hellos.makeDue();
        subscription.close();
    }

    private void onPublished(String message) {
        if (message.equals(HandoverSignals.REQUEST)) {
            askForInfo();
        } else {
            listener.onPublishedHello(message);
        }
    }

    private void onRole(CommandResult result) {
        if (result.reply() instanceof Reply.Array array && array.elements().size() >= 3) {
            List<Reply> role = array.elements();
            int replicas =
                    role.get(2) instanceof Reply.Array list ? list.elements().size() : ROLE_OF_REPLICA;
            if (replicas != lastRoleReplicas) {
                lastRoleReplicas = replicas;
                askForInfo();
            }
        }
    }

    private void askForInfo() {
        if (link.isConnected() && !awaitingInfo) {
            awaitingInfo = true;
            lastAskedAt = timer.now();
            Consumer<CommandResult> onResult = result -> {
                awaitingInfo = false;
                onInfoReply(result, lastAskedAt);
            };
            link.poll(onResult, "INFO");
        }
    }

    private void onInfoReply(CommandResult result, long askedAt) {
        if (result instanceof LinkFailure) {
            return;
        }
        String text = result.reply() instanceof Reply.Bulk bulk ? bulk.text() : "";
        ServerReport fresh = ServerReport.parse(text);
        if (fresh == null) {
            infoError = result.error() != null
                    ? NodeError.ofReply(result)
                    : NodeError.other("INFO names no replication role");
            return;
        }
        ServerReport previous = info;
        infoError = NodeError.NONE;
        infoText = text;
        infoAskedAt = Math.max(infoAskedAt, askedAt);
        accept(fresh, previous);

        listener.onInfo(this, fresh, previous);
    }

    private void accept(ServerReport fresh, @Nullable ServerReport previous) {
        info = fresh;
        infoIsFromThisLink = true;

        infoAt = timer.now();
        MemberReport member = fresh.member();
        if (member != null || fresh.runId().equals(durableRunId)) {
            durableRunId = member == null ? "" : fresh.runId();
        }
        if (member == null || !member.isRefusing()) {
            refusingSince = 0;
        } else if (refusingSince == 0) {
            refusingSince = infoAt;
        }
        UpstreamReport upstream = fresh.upstream();
        if (upstream != null) {
            priority = upstream.priority();
        } else if (previous != null && !previous.nodeId().equals(fresh.nodeId())) {
            // A master reports none, and that of the server which had its address says nothing of it.
            priority = UpstreamReport.DEFAULT_PRIORITY;
        }
        if (previous == null) {
            upstreamSince = infoAt;
            return;
        }
        if (!previous.runId().equals(fresh.runId())) {
            rebootedAt = infoAt;
            upstreamSince = infoAt;
        }
        UpstreamReport before = previous.upstream();
        if (previous.isMaster() != fresh.isMaster()) {
            roleSince = infoAt;
            upstreamSince = infoAt;
        } else if (before != null && upstream != null && !before.master().equals(upstream.master())) {
            upstreamSince = infoAt;
        }
    }
}
