package io.baton.sentinel.link;

import static java.util.Objects.requireNonNull;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a command connection to one node, pings it, and knows since when it has not answered well. */
public final class NodeLink implements RespClient.Listener {
    /** A node that keeps a ping waiting for this long is not counted on, though it is not down yet. */
    private static final long UNRESPONSIVE_AFTER_MILLIS = 1_000;

    /** Dials the node at one of its IP addresses, and logs in. */
    interface Connector {
        NodeConnection open(String ip, String purpose, RespClient.Listener listener);
    }

    private final String host;
    private final Connector connector;
    private final HostResolver resolver;
    private final Periods periods;
    private final ReviewTimer timer;

    private final Runnable onLinkChange;
    private final PeriodicTask pings = new PeriodicTask();
    private final PeriodicTask dials = new PeriodicTask();
    private @Nullable NodeConnection connection;
    private String ip = "";
    private int failedDials;
    private boolean isLockedOut;
    private long connectedAt;
    private long pingSentAt;
    private long silentSince;
    private long refusedSince;
    private long lastRefusalAt;
    private long lastReplyAt;
    private long lastGoodReplyAt;
    private long lastPongAt;
    private NodeError error = NodeError.NONE;

    NodeLink(
            String host,
            Connector connector,
            HostResolver resolver,
            Periods periods,
            ReviewTimer timer,
            Runnable onLinkChange) {
        this.host = host;
        this.connector = connector;
        this.resolver = resolver;
        this.periods = periods;
        this.timer = timer;
        this.onLinkChange = onLinkChange;
        silentSince = timer.now();
        lastReplyAt = silentSince;
        lastGoodReplyAt = silentSince;
    }

    /** Dials, pings, and gives up on a connection that has kept a ping waiting for {@code patienceMillis}. */
    public void maintain(long pingPeriodMillis, long patienceMillis) {
        resolver.lookUp(host);
        List<String> ips = resolver.ipsOf(host);
        if (connection != null && !ips.contains(ip)) {
            reconnect("The name now has another address");
        } else if (pingSentAt != 0
                && timer.reachedOrSchedule(pingSentAt + patienceMillis)
                && timer.reachedOrSchedule(connectedAt + periods.of(Period.MIN_LINK_RECONNECT_PERIOD))) {
            reconnect("No reply to PING");
        }
        if (connection == null) {
            if (dials.startIfDue(timer, PeriodicTask.backoffMillis(timer.now() - silentSince, pingPeriodMillis))) {
                dial(ips);
            }
        } else if (connection.isOpen() && pings.startIfDue(timer, pingPeriodMillis) && pingSentAt == 0) {
            pingSentAt = timer.now();
            silentSince = silentSince == 0 ? pingSentAt : silentSince;
            connection.poll(this::onPingReply, "PING");
        }
    }

    /** Dials a further connection to the same place. */
    public NodeConnection openAnother(String purpose, RespClient.Listener listener) {
        return connector.open(ip, purpose, listener);
    }

    public void reconnect(String reason) {
        closeFor(NodeError.other(reason));
    }

    /** Tries the credentials again if the node rejected them, and let the connection go on as its default user. */
    public void retryFailedLogin() {
        if (connection != null && !connection.loginError().isNone()) {
            closeFor(connection.loginError());
        }
    }

    public void close() {
        NodeConnection closing = connection;
        connection = null;
        if (closing != null) {
            closing.close();
        }
    }

    public void send(String... words) {
        ask(ignored -> {}, words);
    }

    public void ask(Consumer<CommandResult> onResult, String... words) {
        if (connection == null) {
            onResult.accept(LinkFailure.NOT_OPEN);
        } else {
            connection.ask(onResult, words);
        }
    }

    /** See {@link NodeConnection#poll}. */
    public void poll(Consumer<CommandResult> onResult, String... words) {
        if (connection == null) {
            onResult.accept(LinkFailure.NOT_OPEN);
        } else {
            connection.poll(onResult, words);
        }
    }

    public boolean isConnected() {
        return connection != null && connection.isOpen();
    }

    /** Whether it is connected, and the node did not refuse the last ping for want of the right password. */
    public boolean isAdmitted() {
        return isConnected() && !isLockedOut;
    }

    /** Whether it replies promptly, if only with errors. */
    public boolean isKeepingUp() {
        return isConnected() && (pingSentAt == 0 || timer.now() - pingSentAt < UNRESPONSIVE_AFTER_MILLIS);
    }

    public boolean isResponsive() {
        return isKeepingUp() && error.isNone();
    }

    /** When it will have owed a good reply for this long; never, while it owes none. */
    public long silenceDeadline(long millis) {
        return silentSince == 0 ? ReviewTimer.NEVER : silentSince + millis;
    }

    /** Whether its port has refused every attempt over this long a time. */
    public boolean hasRefusedFor(long millis) {
        return refusedSince != 0 && lastRefusalAt - refusedSince >= millis;
    }

    /** Zero while it owes no reply. */
    public long silentSince() {
        return silentSince;
    }

    public long connectedAt() {
        return connectedAt;
    }

    public long lastReplyAt() {
        return lastReplyAt;
    }

    public long lastGoodReplyAt() {
        return lastGoodReplyAt;
    }

    /** Zero if it never said {@code PONG}; a server that is still loading does not. */
    public long lastPongAt() {
        return lastPongAt;
    }

    public int pendingCommands() {
        return connection == null ? 0 : connection.pendingCommands();
    }

    public String localHost() {
        return requireNonNull(connection).localHost();
    }

    /** What went wrong last, unless it has answered well since. */
    public NodeError error() {
        return error;
    }

    @Override
    public void onOpen() {
        connectedAt = timer.now();
        refusedSince = 0;
        pings.makeDue();
        onLinkChange.run();
        timer.reviewNow();
    }

    @Override
    public void onLost(LinkFailure failure) {
        onEnded(NodeError.ofLink(failure), failure.wasRefused());
    }

    private void closeFor(NodeError reason) {
        close();
        onEnded(reason, false);
    }

    private void onEnded(NodeError reason, boolean wasRefused) {
        connection = null;
        pingSentAt = 0;
        error = reason;
        if (silentSince == 0) {
            silentSince = timer.now();
        }
        if (connectedAt == 0) {
            failedDials++;
        }
        connectedAt = 0;
        lastRefusalAt = timer.now();
        if (!wasRefused) {
            refusedSince = 0;
        } else if (refusedSince == 0) {
            refusedSince = lastRefusalAt;
        }
        onLinkChange.run();
        timer.reviewNow();
    }

    private void dial(List<String> ips) {
        if (ips.isEmpty()) {
            error = NodeError.other("The name does not resolve");
        } else {
            ip = ips.get(Math.floorMod(failedDials, ips.size()));
            connection = openAnother("cmd", this);
        }
    }

    private void onPingReply(CommandResult result) {
        if (connection == null || result instanceof LinkFailure) {
            return;
        }
        boolean wasPrompt = isResponsive() && lastGoodReplyAt > connectedAt;
        pingSentAt = 0;
        lastReplyAt = timer.now();
        NodeError failure = NodeError.ofReply(result);
        boolean needsLogin = failure.problem() == NodeError.Problem.NOT_LOGGED_IN
                || (failure.problem() == NodeError.Problem.ACCESS_DENIED
                        && !connection.loginError().isNone());
        isLockedOut = needsLogin;
        if (result.reply() instanceof Reply.Status || failure.problem() == NodeError.Problem.NOT_READY) {
            silentSince = 0;
            lastGoodReplyAt = lastReplyAt;
            lastPongAt = failure.isNone() ? lastReplyAt : lastPongAt;
            error = NodeError.NONE;
        } else if (needsLogin && !connection.loginError().isNone()) {
            error = connection.loginError();
        } else {
            error = failure.isNone() ? NodeError.other("Unexpected reply to PING") : failure;
        }
        if (needsLogin && lastReplyAt - connectedAt >= UNRESPONSIVE_AFTER_MILLIS) {
            // The node's password may have been corrected since, and only a new connection tries ours again.
            closeFor(error);
        } else if (!wasPrompt || !error.isNone()) {
            timer.reviewNow();
        }
    }
}
