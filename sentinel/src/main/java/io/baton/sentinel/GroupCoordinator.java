package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverMachine;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.failover.LocalVoter;
import io.baton.sentinel.failover.MasterSwitch;
import io.baton.sentinel.failover.RoleCorrector;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.monitor.Checkup;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.monitor.DownDetector;
import io.baton.sentinel.monitor.HelloPublisher;
import io.baton.sentinel.monitor.PeerDiscovery;
import io.baton.sentinel.monitor.ServerDiscovery;
import io.baton.sentinel.monitor.ServerPolling;
import io.baton.sentinel.report.GroupDoctor;
import io.baton.sentinel.report.GroupReport;
import io.baton.sentinel.report.LocalProblems;
import io.baton.sentinel.report.PeerProblems;
import io.baton.sentinel.report.SentinelReports;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;
import io.baton.sentinel.time.TiltDetector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Wires the parts of one group, and passes every input to them. Each input ends in a review, which does all that is
 * due.
 */
final class GroupCoordinator implements MonitoredServer.ServerListener, SentinelReports.ReportSource {
    private final SentinelComponents shared;
    private final Consumer<String> helloReceiver;
    private final ReviewTimer timer;
    private final MonitoredGroup group;
    private final GroupEvents events;
    private final ReplicaChoice choice;
    private final ServerDiscovery servers;
    private final PeerDiscovery peers;
    private final ServerPolling polling;
    private final DownDetector downDetector;
    private final HelloPublisher hellos;
    private final LocalVoter voter;
    private final MasterSwitch masterSwitch;
    private final FailoverMachine failover;
    private final RoleCorrector corrector;
    private final GroupReport report;
    private final List<Checkup> checkups = new ArrayList<>();

    /**
     * Hellos go to {@code helloReceiver}, because one that is published on this group's servers may be about another.
     */
    GroupCoordinator(SentinelState.GroupState saved, SentinelComponents shared, Consumer<String> helloReceiver) {
        this.shared = shared;
        this.helloReceiver = helloReceiver;
        Clock clock = shared.environment().clock();
        Periods periods = shared.periods();
        LocalSentinel local = shared.local();
        StateSaver saver = shared.saver();
        TiltDetector tilt = shared.tilt();

        timer = new ReviewTimer(clock, this::review);
        group = new MonitoredGroup(saved, newServer(saved.master()));
        events = new GroupEvents(group, shared.environment().host()::publish, shared.scripts());
        choice = new ReplicaChoice(group, clock, periods);

        servers = new ServerDiscovery(group, this::newServer, shared.resolver(), saver, events);
        peers = new PeerDiscovery(group, this::newPeer, shared.resolver(), local, saver, events, periods);
        polling = new ServerPolling(group, servers, periods);
        downDetector = new DownDetector(group, choice, timer, events, saver, periods);
        hellos = new HelloPublisher(group, timer, local, saver, tilt, periods);

        voter = new LocalVoter(group, local, saver, events, clock);
        masterSwitch = new MasterSwitch(group, servers, hellos, timer, events);
        var sharedByGroups = new FailoverMachine.SharedByGroups(
                clock, shared.environment().random(), periods, saver, shared.crashes());
        failover = new FailoverMachine(group, choice, timer, events, voter, masterSwitch, sharedByGroups);
        corrector = new RoleCorrector(group, failover, voter, timer, events, tilt, periods);

        var doctor = new GroupDoctor(
                group,
                choice,
                downDetector,
                failover,
                new LocalProblems(local, shared.crashes(), tilt, saver, peers, clock),
                new PeerProblems(group, peers, shared.resolver(), clock),
                clock);
        report = new GroupReport(group, choice, downDetector, failover, doctor, local.id(), clock);

        servers.restore(saved.replicas());
        peers.restore(saved.sentinels());
    }

    MonitoredGroup group() {
        return group;
    }

    @Override
    public GroupReport report() {
        return report;
    }

    /** A configuration that is stored already, with this sentinel's id, is announced even while the disk is full. */
    void start(boolean isStored) {
        events.raise(
                EventKind.GROUP_ADDED,
                group.master(),
                new EventDetail.ConfiguredQuorum(group.settings().quorum()));
        if (!isStored) {
            hellos.onNewConfiguration();
        }
        timer.reviewNow();
    }

    void stop() {
        timer.stop();
        checkups.forEach(Checkup::finish);
        failover.abandon();
        servers.close();
        peers.clear();
    }

    void announceRemoval() {
        events.raise(EventKind.GROUP_REMOVED, group.master());
    }

    void reviewNow() {
        timer.reviewNow();
    }

    @Override
    public void onInfo(MonitoredServer server, ServerReport info, @Nullable ServerReport previous) {
        servers.onInfo(server, info, previous);
        timer.reviewNow();
    }

    @Override
    public void onPublishedHello(String message) {
        helloReceiver.accept(message);
    }

    void onHello(Hello hello) {
        boolean wasOutOfTouch = group.peers().heardAt() <= shared.tilt().awakeSince();
        int knownPeers = group.peers().all().size();
        PeerSentinel sender = peers.onHello(hello, timer.now());
        if (sender == null) {
            return;
        }
        if (hello.master().port() == group.master().address().port()) {
            // It may be another name of this sentinel's master.
            shared.resolver().lookUp(hello.master().host());
        }
        voter.raiseEpoch(Math.max(hello.currentEpoch(), hello.configEpoch()));
        boolean isNewer =
                hello.configEpoch() > group.configEpoch() && shared.resolver().mayUse(hello.master());
        if (isNewer) {
            adopt(hello, sender);
        }
        if (isNewer || wasOutOfTouch || group.peers().all().size() != knownPeers) {
            timer.reviewNow();
        }
    }

    void onVoteRequest(String candidate, long epoch) {
        voter.consider(candidate, epoch);
    }

    void onHostAddressChange() {
        servers.dropAliases();
        peers.dropAliases();
        timer.reviewNow();
    }

    void failOver(FailoverRequest request) {
        if (failover.isUnderWay()) {
            throw SentinelRefusal.failoverInProgress();
        }
        if (shared.tilt().check()) {
            throw new SentinelRefusal("ERR This Sentinel is in TILT mode; try another, or try again later");
        }
        String saveFailure = shared.saver().failure();
        if (saveFailure != null) {
            throw new SentinelRefusal(
                    "ERR This Sentinel cannot save its state, so it cannot lead; try another: " + saveFailure);
        }
        if (choice.best(request.target()) == null) {
            throw new SentinelRefusal("NOGOODSLAVE No suitable replica to promote");
        }
        failover.begin(request);
        timer.reviewNow();
    }

    void change(GroupSettings changed, List<String> descriptions) {
        boolean needsNewLogin = !changed.login().equals(group.settings().login());
        group.changeSettings(changed);
        shared.saver().changed();
        if (needsNewLogin) {
            group.servers().forEach(server -> server.link().reconnect("Reconnecting with new settings"));
        }
        timer.reviewNow();
        descriptions.forEach(text -> events.raise(EventKind.OPTION_SET, group.master(), new EventDetail.Remark(text)));
    }

    void reset() {
        failover.abandon();
        group.clearObjectivelyDown();
        peers.clear();
        servers.reset();
        // Until its peers have said hello again, this sentinel would be a majority by itself.
        failover.holdOffUntil(timer.now() + 2 * shared.periods().of(Period.PUBLISH_PERIOD));
        events.raise(EventKind.GROUP_RESET, group.master());
        shared.saver().changed();
        timer.reviewNow();
    }

    void checkUp(Checkup.Scope scope, Consumer<CheckupResult> done) {
        checkups.add(Checkup.begin(group, timer, shared.saver(), scope, done));
        timer.reviewNow();
    }

    DeadNodeRemoval removal() {
        return new DeadNodeRemoval(group, servers, peers, failover, events, timer);
    }

    void refreshFigures() {
        polling.refreshFigures(timer.now());
    }

    SentinelState.GroupState toState() {
        return new SentinelState.GroupState(
                group.name(),
                group.settings(),
                group.configEpoch(),
                group.vote().epoch(),
                group.master().toKnown(),
                servers.knownReplicas(),
                peers.knownSentinels(),
                group.replicationIds().ids(),
                group.isDurable());
    }

    private void review() {
        boolean isTilted = shared.tilt().check();
        polling.review();
        if (isTilted) {
            // What the failover was based on may be long out of date.
            failover.abandon();
        } else {
            downDetector.review();
            failover.review();
            corrector.review();
        }
        hellos.review(failover.masterInDoubtUntil());
        for (Checkup checkup : List.copyOf(checkups)) {
            if (checkup.advance()) {
                checkups.remove(checkup);
                checkup.finish();
            }
        }
    }

    private void adopt(Hello hello, PeerSentinel sender) {
        shared.resolver().lookUp(hello.master().host());
        if (group.master().isAt(hello.master())) {
            masterSwitch.confirmMaster(hello.configEpoch());
        } else {
            failover.abandon();
            masterSwitch.follow(sender, hello.master(), hello.configEpoch());
        }
    }

    private MonitoredServer newServer(SentinelState.KnownServer known) {
        return new MonitoredServer(
                known,
                shared.links(),
                shared.resolver(),
                timer,
                () -> group.settings().login(),
                this);
    }

    private PeerSentinel newPeer(SentinelState.KnownSentinel known) {
        return new PeerSentinel(known, timer, shared.resolver(), shared.peerLinks());
    }
}
