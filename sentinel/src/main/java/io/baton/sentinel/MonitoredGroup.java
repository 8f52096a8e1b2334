package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One master with its replicas and sentinels. Every input ends in a {@link #review}, which does all that is due. */
final class MonitoredGroup {
    /** Pings to the master per {@code down-after-milliseconds}: a silence is noticed at most one interval late. */
    private static final int MASTER_PINGS_PER_DOWN_AFTER = 8;

    private static final long MIN_MASTER_PING_MILLIS = 50;
    /** A leader's hello may be just behind the sight of the old master following the new one. */
    private static final long AWAIT_HELLO_MILLIS = 200;

    private final String name;
    private final Services services;
    private final Consumer<String> helloReceiver;
    private final Alarm alarm;
    private final GroupEvents events;
    private final Servers servers;
    private final Peers peers;
    private final Ballot ballot;
    private final Health health;
    private final Announcer announcer;
    private final Corrections corrections;
    private GroupSettings settings;
    private long configEpoch;
    private FailoverPhase phase = Watching.AT_EASE;
    private @Nullable MonitoredServer formerMaster;
    private long switchedAt;
    private long noFailoverBefore;

    MonitoredGroup(SentinelState.GroupState state, Services services, PeerLinks links, Consumer<String> helloReceiver) {
        this.services = services;
        this.helloReceiver = helloReceiver;
        name = state.name();
        settings = state.settings();
        configEpoch = state.configEpoch();
        alarm = new Alarm(services.clock(), this::review);
        events = new GroupEvents(this);
        servers = new Servers(this, state);
        peers = new Peers(this, links, state.sentinels());
        ballot = new Ballot(this, state.leaderEpoch());
        health = new Health(this);
        announcer = new Announcer(this);
        corrections = new Corrections(this);
    }

    void start() {
        events.warn("+monitor", events.describe(master()) + " quorum " + settings.quorum());
        announcer.onNewConfiguration();
        alarm.ring();
    }

    void stop() {
        alarm.stop();
        enter(Watching.AT_EASE);
        servers.close();
        peers.clear();
    }

    void onInfo(MonitoredServer server, ServerInfo info, @Nullable ServerInfo previous) {
        if (previous != null && !previous.runId().equals(info.runId())) {
            events.note("+reboot", server);
        }
        boolean wasMaster = previous == null ? server == master() : previous.isMaster();
        if (wasMaster != info.isMaster()) {
            events.note(
                    info.isMaster() == (server == master()) ? "+role-change" : "-role-change",
                    events.describe(server) + " new reported role is " + (info.isMaster() ? "master" : "slave"));
        }
        servers.onInfo(server, info);
        alarm.ring();
    }

    void onHello(Hello hello) {
        boolean wasOutOfTouch = peers.heardAt() <= services.tilt().awakeSince();
        int knownPeers = peers.all().size();
        Peer sender = peers.onHello(hello);
        if (sender == null) {
            return;
        }
        raiseEpoch(Math.max(hello.currentEpoch(), hello.configEpoch()));
        boolean isNews = hello.configEpoch() > configEpoch && services.accepts(hello.master());
        if (isNews) {
            adopt(hello, sender);
        }
        if (isNews || wasOutOfTouch || peers.all().size() != knownPeers) {
            alarm.ring();
        }
    }

    void onNamesChanged() {
        servers.dropAliases();
        peers.dropAliases();
        alarm.ring();
    }

    void failOver(FailoverRequest request) {
        if (!(phase instanceof Watching)) {
            throw new Refusal("INPROG Failover already in progress");
        }
        if (services.tilt().isActive()) {
            throw new Refusal("ERR This Sentinel is in TILT mode; try another, or try again later");
        }
        if (new ReplicaChoice(this).best(request.target()) == null) {
            throw new Refusal("NOGOODSLAVE No suitable replica to promote");
        }
        phase = Campaigning.begin(this, request, 0);
        alarm.ring();
    }

    void change(GroupSettings changed) {
        boolean needsNewLogin = !changed.login().equals(settings.login());
        settings = changed;
        services.saver().changed();
        if (needsNewLogin) {
            servers.all().forEach(server -> server.probe().reconnect("Reconnecting with new settings"));
        }
        alarm.ring();
    }

    void reset() {
        enter(Watching.AT_EASE);
        health.forgetVerdict();
        peers.clear();
        servers.reset();
        // Until its peers have said hello again, this sentinel would be a majority by itself.
        noFailoverBefore = alarm.now() + 2 * services.periods().of(Period.PUBLISH_PERIOD);
        events.warn("+reset-master", master());
        services.saver().changed();
        alarm.ring();
    }

    void raiseEpoch(long epoch) {
        if (services.self().raiseEpoch(epoch)) {
            services.saver().changed();
            events.warn("+new-epoch", Long.toString(epoch));
        }
    }

    void switchMaster(Address address, long epoch) {
        formerMaster = master();
        servers.makeMaster(address);
        configEpoch = epoch;
        switchedAt = alarm.now();
        health.forgetVerdict();
        announcer.onNewConfiguration();
        alarm.ring();
    }

    /** Returns true, having ended the process, if an operator asked for a crash here. */
    boolean crashesAt(CrashPoint point) {
        boolean crashes = services.self().crashPoints().contains(point);
        if (crashes) {
            alarm.stop();
            services.host().crash();
        }
        return crashes;
    }

    /** The replica that has taken over without a sentinel, as by {@code FAILOVER} or an override; null if none has. */
    @Nullable
    MonitoredServer successor() {
        MonitoredServer elected = servers.isDurable() ? Majority.inReach(this).elected() : null;
        if (elected != null) {
            return elected;
        }
        MonitoredServer master = master();
        if (master.upstream() == null || !master.refreshInfoSince(switchedAt)) {
            return null;
        }
        for (MonitoredServer replica : replicas()) {
            if (master.follows(replica)
                    && replica.refreshInfoSince(Math.max(master.upstreamSince(), switchedAt))
                    && replica.reportsMaster()
                    && replica.standing() == Standing.MEMBER
                    && !replica.isDown()) {
                return replica;
            }
        }
        return null;
    }

    /** Zero if the master needs no replacing. */
    long failoverNeededSince() {
        long since = health.objectivelyDownSince();
        if (since == 0 && successor() != null) {
            since = Math.max(master().upstreamSince(), switchedAt) + AWAIT_HELLO_MILLIS;
        }
        return since == 0 ? 0 : Math.max(since, noFailoverBefore);
    }

    /** Whether this sentinel, or one that it voted for, is on the way to promoting a replica. */
    boolean mayBeReplacingMaster() {
        return !(phase instanceof Watching || phase instanceof Reconfiguring) || !alarm.reached(ballot.deferUntil());
    }

    SentinelState.GroupState toState() {
        List<SentinelState.KnownSentinel> sentinels = peers.all().stream()
                .map(peer -> new SentinelState.KnownSentinel(peer.address(), peer.id()))
                .toList();
        return new SentinelState.GroupState(
                name,
                settings,
                configEpoch,
                ballot.vote().epoch(),
                master().toKnown(),
                servers.knownReplicas(),
                sentinels,
                servers.lineage().ids(),
                servers.isDurable());
    }

    String name() {
        return name;
    }

    GroupSettings settings() {
        return settings;
    }

    long configEpoch() {
        return configEpoch;
    }

    MonitoredServer master() {
        return servers.master();
    }

    List<MonitoredServer> replicas() {
        return servers.replicas();
    }

    @Nullable
    MonitoredServer formerMaster() {
        return formerMaster;
    }

    /** When the master last changed, or zero. */
    long switchedAt() {
        return switchedAt;
    }

    Servers servers() {
        return servers;
    }

    Peers peers() {
        return peers;
    }

    Ballot ballot() {
        return ballot;
    }

    Health health() {
        return health;
    }

    FailoverPhase phase() {
        return phase;
    }

    GroupEvents events() {
        return events;
    }

    Alarm alarm() {
        return alarm;
    }

    Services services() {
        return services;
    }

    Consumer<String> helloReceiver() {
        return helloReceiver;
    }

    private void review() {
        boolean tilted = services.tilt().isActive();
        monitor();
        if (tilted) {
            // What the failover was based on may be long out of date.
            enter(Watching.AT_EASE);
        } else {
            health.review();
            FailoverPhase before = phase;
            phase = before.advance(this);
            if (phase != before) {
                alarm.ring();
            }
            corrections.review();
        }
        announcer.review();
    }

    private void monitor() {
        MonitoredServer master = master();
        long pingPeriod = Math.min(services.periods().of(Period.PING_PERIOD), settings.downAfterMillis());
        long masterPingPeriod =
                Math.max(MIN_MASTER_PING_MILLIS, settings.downAfterMillis() / MASTER_PINGS_PER_DOWN_AFTER);
        long calm = services.periods().of(Period.INFO_PERIOD);
        long alert = Math.min(calm, Period.PING_PERIOD.defaultMillis());
        master.maintain(
                Math.min(pingPeriod, masterPingPeriod), master.reportsMaster() && !servers.isDurable() ? calm : alert);
        master.watchRole(alert);
        master.refreshInfoSince(switchedAt);
        if (master.isDown()) {
            servers.recallReplicas();
        }
        Membership membership = master.membership();
        boolean isTroubled =
                master.isDown() || !master.reportsMaster() || (membership != null && !membership.isLeading());
        long staleBefore = Math.max(
                switchedAt, master.probe().isConnected() ? 0 : master.probe().silentSince());
        for (MonitoredServer replica : replicas()) {
            boolean isSettled = replica.isLinkedTo(master) || replica.standing() == Standing.STRANGER;
            replica.maintain(pingPeriod, isSettled && !isTroubled ? calm : alert);
            replica.refreshInfoSince(staleBefore);
        }
    }

    private void adopt(Hello hello, Peer sender) {
        if (services.names().areSame(hello.master(), master().address())) {
            configEpoch = hello.configEpoch();
            announcer.onNewConfiguration();
            return;
        }
        enter(Watching.AT_EASE);
        MonitoredServer former = master();
        events.warn("+config-update-from", events.describe(sender));
        switchMaster(hello.master(), hello.configEpoch());
        events.switchedMaster(former);
        events.reconfigureClients("observer", former);
    }

    private void enter(FailoverPhase next) {
        FailoverPhase left = phase;
        phase = next;
        left.abandon(this);
    }
}
