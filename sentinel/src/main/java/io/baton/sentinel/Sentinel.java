package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MasterDownReply;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.monitor.Checkup;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.report.SentinelReports;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.TiltDetector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A sentinel: the groups that it watches, and what other sentinels and operators can ask of it. Not thread-safe. */
public final class Sentinel {

    private static final int MAX_GROUPS = 10_000;
    private static final int MAX_RUNNING_CHECKUPS = 256;

    private final SentinelComponents shared;
    private final LocalSentinel local;
    private final StateSaver saver;
    private final TiltDetector tilt;
    private final HostResolver resolver;
    private final Map<String, GroupCoordinator> groups = new LinkedHashMap<>();
    private final SentinelReports reports;
    private final SentinelState initial;

    private int runningCheckups;

    public Sentinel(SentinelState state, SentinelEnvironment environment) {
        shared = SentinelComponents.create(state, environment, this::state, this::onHostAddressChange);
        local = shared.local();
        saver = shared.saver();
        tilt = shared.tilt();
        resolver = shared.resolver();
        reports = new SentinelReports(groups, environment.clock(), tilt, shared.scripts(), shared.crashes());
        initial = state;
    }

    public void start() {
        tilt.start();
        saver.changed();
        initial.groups().forEach(group -> watch(group, !initial.myId().isEmpty()));
    }

    /** Closes every connection. Changes that are not saved yet stay so: see {@link #whenSaved}. */
    public void stop() {
        saver.stop();
        tilt.stop();
        shared.scripts().stop();
        groups.values().forEach(GroupCoordinator::stop);
    }

    public String id() {
        return local.id();
    }

    public SentinelReports reports() {
        return reports;
    }

    /** For as long as this is called, the servers' figures in the group's reports are renewed every second. */
    public void refreshFigures(String name) {
        named(name).refreshFigures();
    }

    /** Takes a message from {@link Hello#CHANNEL}. One that is malformed, or about another group, is ignored. */
    public void onHello(String message) {
        Hello hello = Hello.parse(message);
        GroupCoordinator group = hello == null ? null : groups.get(hello.group());
        if (hello != null && group != null) {
            group.onHello(hello);
        }
    }

    /**
     * Answers another sentinel's question about a master and, unless {@code candidate} is {@link LeaderVote#NOBODY},
     * its request for a vote. An answer that holds a vote must be kept back until {@link #whenSaved} succeeds; the
     * caller may go on serving meanwhile, so that one write covers the votes of many groups.
     */
    public MasterDownReply answer(Address master, long epoch, String candidate) {
        List<GroupCoordinator> concerned = watching(master);
        boolean isDown = !tilt.check()
                && concerned.stream().anyMatch(each -> each.group().master().isDown());
        if (concerned.isEmpty()
                || candidate.equals(LeaderVote.NOBODY)
                || !Hosts.isWellFormed(candidate)
                || !Epochs.isValid(epoch)
                || saver.failure() != null) {
            return new MasterDownReply(isDown, LeaderVote.NONE);
        }
        // The request does not name the group, so with one master under two names, both must give the vote.
        concerned.forEach(group -> group.onVoteRequest(candidate, epoch));
        var requested = new LeaderVote(candidate, epoch);
        LeaderVote vote = concerned.stream()
                .map(each -> each.group().vote())
                .filter(cast -> !cast.equals(requested))
                .findFirst()
                .orElse(requested);
        concerned.forEach(GroupCoordinator::reviewNow);
        return new MasterDownReply(isDown, vote);
    }

    /** Examines a group's servers and sentinels, and calls back within a second with the doctor's lines. */
    public void diagnose(String name, Consumer<List<String>> done) {
        GroupCoordinator group = named(name);
        checkUp(
                group,
                Checkup.Scope.WITH_PEERS,
                result -> done.accept(group.report().diagnose(result)));
    }

    /** Examines the group of this master for another sentinel's doctor, and calls back with the problems. */
    public void findProblems(Address master, Consumer<List<String>> done) {
        List<GroupCoordinator> concerned = watching(master);
        if (concerned.isEmpty()) {
            done.accept(List.of("This sentinel watches no master at " + master + ", so it votes on none there."));
        } else {
            GroupCoordinator group = concerned.get(0);
            checkUp(
                    group,
                    Checkup.Scope.WITHOUT_PEERS,
                    result -> done.accept(group.report().problems(result)));
        }
    }

    /** Calls back with null once every change so far is on disk, or with why it is not. */
    public void whenSaved(Consumer<@Nullable String> done) {
        saver.whenSaved(done);
    }

    /** Writes the state again, changed or not. */
    public void save() {
        saver.changed();
    }

    public void monitor(String name, Address master, long quorum) {
        if (groups.containsKey(name)) {
            throw new SentinelRefusal("ERR Duplicate master name.");
        }
        if (groups.size() >= MAX_GROUPS) {
            throw new SentinelRefusal("ERR A Sentinel monitors at most " + MAX_GROUPS + " masters");
        }
        Periods periods = shared.periods();
        GroupSettings settings = GroupSettings.DEFAULTS
                .with(GroupOption.QUORUM, Long.toString(quorum))
                .with(GroupOption.DOWN_AFTER_MILLISECONDS, Long.toString(periods.of(Period.DEFAULT_DOWN_AFTER)))
                .with(GroupOption.FAILOVER_TIMEOUT, Long.toString(periods.of(Period.DEFAULT_FAILOVER_TIMEOUT)));
        watch(SentinelState.GroupState.of(name, master, settings), false);
    }

    public void remove(String name) {
        GroupCoordinator group = named(name);
        group.announceRemoval();
        groups.remove(name);
        group.stop();
        save();
    }

    /** Forgets the replicas, sentinels and failover of each group whose name matches, and returns how many did. */
    public int reset(Predicate<String> names) {
        List<GroupCoordinator> matching = groups.values().stream()
                .filter(each -> names.test(each.group().name()))
                .toList();
        matching.forEach(GroupCoordinator::reset);
        return matching.size();
    }

    public GroupSettings settings(String name) {
        return named(name).group().settings();
    }

    /** Replaces a group's settings, with a {@code +set} event for each of the {@code changes}. */
    public void change(String name, GroupSettings settings, List<String> changes) {
        named(name).change(settings, changes);
    }

    public void failOver(String name, FailoverRequest request) {
        GroupCoordinator group = named(name);
        Address target = request.target();
        if (target != null) {
            resolver.lookUp(target.host());
        }
        group.failOver(request);
    }

    /** Drops the replica or sentinel at this address, which must be down or a stranger. */
    public void forget(String name, Address address) {
        GroupCoordinator group = named(name);
        resolver.lookUp(address.host());
        group.removal().forgetAt(address);
    }

    /** Drops the sentinel with this id, which must be down. */
    public void forget(String name, String sentinelId) {
        named(name).removal().forgetSentinel(sentinelId);
    }

    /** Drops every replica and sentinel of the group that is down, and returns how many there were. */
    public int forgetDead(String name) {
        return named(name).removal().forgetAllDown();
    }

    public String get(GlobalOption option) {
        return local.get(option);
    }

    /** The value must come from {@link GlobalOption#normalize}. */
    public void set(GlobalOption option, String value) {
        local.set(option, value);
        if (option == GlobalOption.SENTINEL_USER || option == GlobalOption.SENTINEL_PASS) {
            shared.peerLinks().reconnect("Reconnecting with new settings");
        }
        save();
    }

    public long get(Period period) {
        return shared.periods().of(period);
    }

    public void set(Period period, long millis) {
        shared.periods().set(period, millis);
        tilt.start();
        shared.peerLinks().reviewNow();
        groups.values().forEach(GroupCoordinator::reviewNow);
    }

    public void crashAt(Set<CrashPoint> points) {
        shared.crashes().arrange(points);
    }

    private GroupCoordinator named(String name) {
        GroupCoordinator group = groups.get(name);
        if (group == null) {
            throw SentinelRefusal.noSuchGroup();
        }
        return group;
    }

    private List<GroupCoordinator> watching(Address master) {
        List<GroupCoordinator> onSamePort = groups.values().stream()
                .filter(each -> each.group().master().address().port() == master.port())
                .toList();
        if (!onSamePort.isEmpty()) {
            resolver.lookUp(master.host());
        }
        return onSamePort.stream()
                .filter(each -> each.group().master().isAt(master))
                .toList();
    }

    private void checkUp(GroupCoordinator group, Checkup.Scope scope, Consumer<CheckupResult> done) {
        if (runningCheckups >= MAX_RUNNING_CHECKUPS) {
            throw new SentinelRefusal("ERR Too many examinations are under way; try again in a second");
        }
        runningCheckups++;
        group.checkUp(scope, result -> {
            runningCheckups--;
            done.accept(result);
        });
    }

    private void watch(SentinelState.GroupState state, boolean isStored) {
        var group = new GroupCoordinator(state, shared, this::onHello);
        groups.put(state.name(), group);
        group.start(isStored);
    }

    private void onHostAddressChange() {
        save();
        shared.peerLinks().reviewNow();
        groups.values().forEach(GroupCoordinator::onHostAddressChange);
    }

    private SentinelState state() {
        Map<String, String> lastKnownIps = new TreeMap<>();
        for (GroupCoordinator each : groups.values()) {
            for (MonitoredServer server : each.group().servers()) {
                String host = server.address().host();
                String ip = resolver.ipOrName(host);
                if (!ip.equals(host)) {
                    lastKnownIps.put(host, ip);
                }
            }
        }

        List<SentinelState.GroupState> states =
                groups.values().stream().map(GroupCoordinator::toState).toList();
        return new SentinelState(local.id(), local.currentEpoch(), local.options(), states, lastKnownIps);
    }
}
