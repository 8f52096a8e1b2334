package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A data server of a group, master or replica: the connections to it, and what it last said of itself. */
final class MonitoredServer {
    private static final long RETRY_INFO_MILLIS = 1_000;

    private final MonitoredGroup group;
    private final Alarm alarm;
    private final Address address;
    private final Probe probe;
    private final HelloSubscription subscription;
    private final Cadence hellos = new Cadence();
    private final Cadence infos = new Cadence();
    private final Cadence roleChecks = new Cadence();
    private ServerIdentity identity;
    private Standing standing = Standing.UNKNOWN;
    private @Nullable ServerInfo info;
    private @Nullable String infoText;
    private boolean infoIsFromThisLink;
    private boolean awaitingInfo;
    private long lastAskedAt;
    private long infoAskedAt;
    private long infoAt;
    private String infoError = "";
    private String lastRole = "";
    private long roleSince;
    private long upstreamSince;
    private long rebootedAt;
    private long refusingSince;
    private long priority = ServerInfo.DEFAULT_PRIORITY;
    private long downSince;
    private long reconfiguredAt;
    private String reconfigurationError = "";

    MonitoredServer(MonitoredGroup group, SentinelState.KnownServer known) {
        this.group = group;
        alarm = group.alarm();
        address = known.address();
        identity = known.identity();
        probe = new Probe(
                address, group.services(), alarm, () -> group.settings().login(), this::onLinkChange);
        subscription = new HelloSubscription(probe, alarm, group.services().periods(), group.helloReceiver());
        roleSince = alarm.now();
        upstreamSince = roleSince;
    }

    void maintain(long pingPeriodMillis, long infoPeriodMillis) {
        probe.maintain(pingPeriodMillis, group.settings().downAfterMillis() / 2);
        long period = infoIsFromThisLink ? infoPeriodMillis : Math.min(infoPeriodMillis, RETRY_INFO_MILLIS);
        pollInfo(period);
        // Hellos on a stranger are about another group, whatever name it goes by.
        if (standing == Standing.MEMBER) {
            subscription.maintain();
        } else {
            subscription.close();
        }
    }

    void pollInfo(long periodMillis) {
        if (probe.isConnected() && infos.isDue(alarm, periodMillis)) {
            askForInfo();
        }
    }

    /** Whether {@link #info} was asked for at this time or later. If not, it is asked for now. */
    boolean refreshInfoSince(long time) {
        if (lastAskedAt < time) {
            askForInfo();
        }
        return infoIsFromThisLink && infoAskedAt >= time;
    }

    /** {@code ROLE} costs far less than {@code INFO}, and tells when that is worth asking for early. */
    void watchRole(long periodMillis) {
        if (probe.isResponsive() && roleChecks.isDue(alarm, periodMillis)) {
            probe.poll(this::onRole, "ROLE");
        }
    }

    /** Makes it a replica, or with null a master, and drops its clients so that they ask for the master again. */
    void reconfigure(@Nullable Address master, Consumer<Reply> onReply) {
        reconfiguredAt = alarm.now();
        Consumer<Reply> noteOutcome = reply -> {
            reconfigurationError = reply instanceof Reply.Failure no && !Connection.isLost(no) ? no.text() : "";
            onReply.accept(reply);
        };
        Reconfiguration.send(probe::ask, master, noteOutcome);
        askForInfo();
    }

    /** Moves into or out of SDOWN, and returns whether that is a change. Only a good reply ends SDOWN. */
    boolean markDown(boolean looksDown) {
        boolean down = looksDown || (isDown() && probe.lastGoodReplyAt() <= downSince && probe.silentSince() != 0);
        if (down == isDown()) {
            return false;
        }
        downSince = down ? alarm.now() : 0;
        upstreamSince = alarm.now();
        if (down && probe.error().startsWith("BUSY")) {
            probe.send("SCRIPT", "KILL");
        }
        return true;
    }

    void recognize(Standing newStanding, ServerIdentity newIdentity) {
        standing = newStanding;
        identity = newIdentity;
    }

    void close() {
        probe.close();
        subscription.close();
    }

    Address address() {
        return address;
    }

    Probe probe() {
        return probe;
    }

    Cadence hellos() {
        return hellos;
    }

    ServerIdentity identity() {
        return identity;
    }

    Standing standing() {
        return standing;
    }

    /** The last report, however old. */
    @Nullable
    ServerInfo info() {
        return info;
    }

    /** The last report, if it came from the process that is connected now. */
    @Nullable
    ServerInfo liveInfo() {
        return infoIsFromThisLink && probe.isConnected() ? info : null;
    }

    ServerInfo.@Nullable Upstream upstream() {
        return info == null ? null : info.upstream();
    }

    /** What the process that is connected now says of durable mode; null if that is off, or if there is no such report. */
    @Nullable
    Membership membership() {
        ServerInfo live = liveInfo();
        return live == null ? null : live.membership();
    }

    /** A master takes no writes until a majority follows it, so members do not wait their turn to be pointed at it. */
    boolean isMember() {
        Membership membership = membership();
        return membership != null && membership.isListed();
    }

    /** Since when it has reported, without a break, that it refuses writes for want of a majority; or zero. */
    long refusingSince() {
        return refusingSince;
    }

    boolean reportsMaster() {
        return info != null && info.isMaster();
    }

    boolean follows(MonitoredServer other) {
        ServerInfo.Upstream upstream = upstream();
        return upstream != null && group.services().names().areSame(upstream.master(), other.address);
    }

    boolean isLinkedTo(MonitoredServer other) {
        return follows(other) && requireNonNull(upstream()).isLinkUp();
    }

    String runId() {
        return info == null ? "" : info.runId();
    }

    @Nullable
    String infoText() {
        return infoText;
    }

    long infoAt() {
        return infoAt;
    }

    long roleSince() {
        return roleSince;
    }

    /** Since when it has been seen, without a break, with its present role and master. */
    long upstreamSince() {
        return upstreamSince;
    }

    /** When a new run id was noticed, or zero once that process has said {@code PONG}. */
    long rebootingSince() {
        return probe.lastPongAt() >= Math.min(rebootedAt, probe.connectedAt()) && probe.isConnected() ? 0 : rebootedAt;
    }

    /** As it last reported while it was a replica. */
    long priority() {
        return priority;
    }

    boolean isDown() {
        return downSince != 0;
    }

    long downSince() {
        return downSince;
    }

    long reconfiguredAt() {
        return reconfiguredAt;
    }

    boolean rejectedReconfiguration() {
        return !reconfigurationError.isEmpty();
    }

    /** What is wrong with the connections or the commands sent on them, or an empty string. */
    String error() {
        return Stream.of(probe.error(), infoError, reconfigurationError, subscription.error())
                .filter(error -> !error.isEmpty())
                .findFirst()
                .orElse("");
    }

    SentinelState.KnownServer toKnown() {
        return new SentinelState.KnownServer(address, identity);
    }

    private void onLinkChange() {
        infoIsFromThisLink = false;
        infos.hurry();
        hellos.hurry();
        subscription.close();
    }

    private void onRole(Reply reply) {
        if (reply instanceof Reply.Array array && array.elements().size() >= 3) {
            List<Reply> role = array.elements();
            String summary = role.get(2) instanceof Reply.Array replicas
                    ? "master of " + replicas.elements().size()
                    : "replica";
            if (!summary.equals(lastRole)) {
                lastRole = summary;
                askForInfo();
            }
        }
    }

    private void askForInfo() {
        if (probe.isConnected() && !awaitingInfo) {
            awaitingInfo = true;
            lastAskedAt = alarm.now();
            probe.poll(this::onInfoReply, "INFO");
        }
    }

    private void onInfoReply(Reply reply) {
        awaitingInfo = false;
        if (Connection.isLost(reply)) {
            return;
        }
        String text = reply instanceof Reply.Bulk bulk ? bulk.text() : "";
        ServerInfo fresh = ServerInfo.parse(text);
        if (fresh == null) {
            infoError = reply instanceof Reply.Failure no ? no.text() : "INFO names no replication role";
            return;
        }
        ServerInfo previous = info;
        infoError = "";
        infoText = text;
        accept(fresh, previous);
        group.onInfo(this, fresh, previous);
    }

    private void accept(ServerInfo fresh, @Nullable ServerInfo previous) {
        info = fresh;
        infoIsFromThisLink = true;
        infoAskedAt = lastAskedAt;
        infoAt = alarm.now();
        Membership membership = fresh.membership();
        if (membership == null || !membership.isRefusing()) {
            refusingSince = 0;
        } else if (refusingSince == 0) {
            refusingSince = infoAt;
        }
        ServerInfo.Upstream upstream = fresh.upstream();
        if (upstream != null) {
            priority = upstream.priority();
        }
        if (previous == null) {
            upstreamSince = infoAt;
            return;
        }
        if (!previous.runId().equals(fresh.runId())) {
            rebootedAt = infoAt;
            upstreamSince = infoAt;
        }
        ServerInfo.Upstream before = previous.upstream();
        if (previous.isMaster() != fresh.isMaster()) {
            roleSince = infoAt;
            upstreamSince = infoAt;
        } else if (before != null && upstream != null && !before.master().equals(upstream.master())) {
            upstreamSince = infoAt;
        }
    }
}
