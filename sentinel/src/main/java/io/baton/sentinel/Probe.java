package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps a command connection to one node, pings it, and knows since when it has not answered well. */
final class Probe implements Connection.Listener {
    /** A node that keeps a ping waiting for this long is not counted on, though it is not down yet. */
    private static final long UNRESPONSIVE_AFTER_MILLIS = 1_000;

    private final Address address;
    private final Services services;
    private final Alarm alarm;
    private final Supplier<Login> login;
    private final Runnable onLinkChange;
    private final Cadence pings = new Cadence();
    private final Cadence dials = new Cadence();
    private @Nullable Connection connection;
    private String ip = "";
    private int failedDials;
    private long connectedAt;
    private long pingSentAt;
    private long silentSince;
    private long refusedSince;
    private long lastRefusalAt;
    private long lastReplyAt;
    private long lastGoodReplyAt;
    private long lastPongAt;
    private String error = "";

    Probe(Address address, Services services, Alarm alarm, Supplier<Login> login, Runnable onLinkChange) {
        this.address = address;
        this.services = services;
        this.alarm = alarm;
        this.login = login;
        this.onLinkChange = onLinkChange;
        silentSince = alarm.now();
        lastReplyAt = silentSince;
        lastGoodReplyAt = silentSince;
    }

    /** Dials, pings, and gives up on a connection that has kept a ping waiting for {@code patienceMillis}. */
    void maintain(long pingPeriodMillis, long patienceMillis) {
        List<String> ips = services.names().ipsOf(address.host());
        if (connection != null && !ips.contains(ip)) {
            reconnect("The name now has another address");
        } else if (pingSentAt != 0
                && alarm.reached(pingSentAt + patienceMillis)
                && alarm.reached(connectedAt + services.periods().of(Period.MIN_LINK_RECONNECT_PERIOD))) {
            reconnect("No reply to PING");
        }
        if (connection == null) {
            if (dials.isDue(alarm, Cadence.easingOff(alarm.now() - silentSince, pingPeriodMillis))) {
                dial(ips);
            }
        } else if (connection.isOpen() && pings.isDue(alarm, pingPeriodMillis) && pingSentAt == 0) {
            pingSentAt = alarm.now();
            silentSince = silentSince == 0 ? pingSentAt : silentSince;
            connection.poll(this::onPingReply, "PING");
        }
    }

    /** Dials a further connection to the same place. */
    Connection openAnother(String purpose, Connection.Listener listener) {
        var another = new Connection(login.get(), services.self().clientName(purpose), listener);
        another.dial(services.dialer(), new Address(ip, address.port()));
        return another;
    }

    void reconnect(String reason) {
        close();
        onLost(reason, false);
    }

    void close() {
        Connection closing = connection;
        connection = null;
        if (closing != null) {
            closing.close();
        }
    }

    void send(String... words) {
        ask(ignored -> {}, words);
    }

    void ask(Consumer<Reply> onReply, String... words) {
        if (connection == null) {
            onReply.accept(Connection.LOST);
        } else {
            connection.ask(onReply, words);
        }
    }

    /** See {@link Connection#poll}. */
    void poll(Consumer<Reply> onReply, String... words) {
        if (connection == null) {
            onReply.accept(Connection.LOST);
        } else {
            connection.poll(onReply, words);
        }
    }

    boolean isConnected() {
        return connection != null && connection.isOpen();
    }

    /** Whether it replies promptly, if only with errors. */
    boolean isKeepingUp() {
        return isConnected() && (pingSentAt == 0 || alarm.now() - pingSentAt < UNRESPONSIVE_AFTER_MILLIS);
    }

    boolean isResponsive() {
        return isKeepingUp() && error.isEmpty();
    }

    /** Whether it has owed a good reply for this long. */
    boolean isSilentFor(long millis, Alarm asker) {
        return silentSince != 0 && asker.reached(silentSince + millis);
    }

    /** Whether its port has refused every attempt over this long a time. */
    boolean hasRefusedFor(long millis) {
        return refusedSince != 0 && lastRefusalAt - refusedSince >= millis;
    }

    /** Zero while it owes no reply. */
    long silentSince() {
        return silentSince;
    }

    long connectedAt() {
        return connectedAt;
    }

    long lastReplyAt() {
        return lastReplyAt;
    }

    long lastGoodReplyAt() {
        return lastGoodReplyAt;
    }

    /** Zero if it never said {@code PONG}; a server that is still loading does not. */
    long lastPongAt() {
        return lastPongAt;
    }

    int pendingCommands() {
        return connection == null ? 0 : connection.pendingCommands();
    }

    String localHost() {
        return requireNonNull(connection).localHost();
    }

    /** What went wrong last, or an empty string if it has answered well since. */
    String error() {
        return error;
    }

    @Override
    public void onOpen() {
        connectedAt = alarm.now();
        refusedSince = 0;
        pings.hurry();
        onLinkChange.run();
        alarm.ring();
    }

    @Override
    public void onLost(String reason, boolean wasRefused) {
        connection = null;
        pingSentAt = 0;
        error = reason;
        if (silentSince == 0) {
            silentSince = alarm.now();
        }
        if (connectedAt == 0) {
            failedDials++;
        }
        connectedAt = 0;
        lastRefusalAt = alarm.now();
        if (!wasRefused) {
            refusedSince = 0;
        } else if (refusedSince == 0) {
            refusedSince = lastRefusalAt;
        }
        onLinkChange.run();
        alarm.ring();
    }

    private void dial(List<String> ips) {
        if (ips.isEmpty()) {
            error = "The name does not resolve";
        } else {
            ip = ips.get(Math.floorMod(failedDials, ips.size()));
            connection = openAnother("cmd", this);
        }
    }

    private void onPingReply(Reply reply) {
        if (connection == null || Connection.isLost(reply)) {
            return;
        }
        boolean wasPrompt = isResponsive() && lastGoodReplyAt > connectedAt;
        pingSentAt = 0;
        lastReplyAt = alarm.now();
        String failure = reply instanceof Reply.Failure no ? no.text() : "";
        if (reply instanceof Reply.Status || failure.startsWith("LOADING") || failure.startsWith("MASTERDOWN")) {
            silentSince = 0;
            lastGoodReplyAt = lastReplyAt;
            lastPongAt = failure.isEmpty() ? lastReplyAt : lastPongAt;
            error = "";
        } else if (failure.startsWith("NOAUTH") && !connection.loginError().isEmpty()) {
            error = connection.loginError();
        } else {
            error = failure.isEmpty() ? "Unexpected reply to PING" : failure;
        }
        if (failure.startsWith("NOAUTH") && lastReplyAt - connectedAt >= UNRESPONSIVE_AFTER_MILLIS) {
            // The node's password may have been corrected since, and only a new connection tries ours again.
            reconnect(error);
        } else if (!wasPrompt || !error.isEmpty()) {
            alarm.ring();
        }
    }
}
