package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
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
    public static final String HELLO_CHANNEL = "__sentinel__:hello";

    private static final int MAX_GROUPS = 10_000;

    private final Services services;
    private final PeerLinks peerLinks;
    private final Map<String, MonitoredGroup> groups = new LinkedHashMap<>();
    private final List<SentinelState.GroupState> initialGroups;

    public Sentinel(SentinelState state, SentinelEnvironment environment) {
        Clock clock = environment.clock();
        var periods = new Periods();
        services = new Services(
                clock,
                environment.dialer(),
                environment.random(),
                periods,
                new Names(clock, environment.dialer(), this::onNamesChanged),
                new LocalSentinel(state, environment.random(), environment.host()),
                new Saver(environment.store(), clock, this::state),
                new Tilt(clock, periods, environment.host()),
                new Scripts(environment, periods),
                environment.host());
        peerLinks = new PeerLinks(services);
        state.lastKnownIps().forEach(services.names()::remember);
        initialGroups = state.groups();
    }

    public void start() {
        services.tilt().start();
        services.saver().changed();
        initialGroups.forEach(this::watch);
    }

    /** Closes every connection. Changes that are not saved yet stay so: see {@link #whenSaved}. */
    public void stop() {
        services.saver().stop();
        services.tilt().stop();
        services.scripts().stop();
        groups.values().forEach(MonitoredGroup::stop);
    }

    public String id() {
        return services.self().id();
    }

    public Reports reports() {
        return new Reports(services, groups);
    }

    /** Takes a message from {@link #HELLO_CHANNEL}. One that is malformed, or about another group, is ignored. */
    public void onHello(String message) {
        Hello hello = Hello.parse(message);
        MonitoredGroup group = hello == null ? null : groups.get(hello.group());
        if (hello != null && group != null) {
            group.onHello(hello);
        }
    }

    /**
     * Answers another sentinel's question about a master and, unless {@code candidate} is {@link Vote#NOBODY}, its
     * request for a vote. An answer that holds a vote must be kept back until {@link #whenSaved} succeeds; the
     * caller may go on serving meanwhile, so that one write covers the votes of many groups.
     */
    public Opinion answer(Address master, long epoch, String candidate) {
        List<MonitoredGroup> concerned = groups.values().stream()
                .filter(group -> services.names().areSame(group.master().address(), master))
                .toList();
        boolean isDown = !services.tilt().isActive()
                && concerned.stream().anyMatch(group -> group.master().isDown());
        if (concerned.isEmpty()
                || candidate.equals(Vote.NOBODY)
                || !Hosts.isWellFormed(candidate)
                || !LocalSentinel.isEpoch(epoch)
                || services.saver().failure() != null) {
            return new Opinion(isDown, Vote.NONE);
        }
        // The request does not name the group, so with one master under two names, both must give the vote.
        concerned.forEach(group -> group.ballot().consider(candidate, epoch));
        var requested = new Vote(candidate, epoch);
        Vote vote = concerned.stream()
                .map(group -> group.ballot().vote())
                .filter(cast -> !cast.equals(requested))
                .findFirst()
                .orElse(requested);
        concerned.forEach(group -> group.alarm().ring());
        return new Opinion(isDown, vote);
    }

    /** Calls back with null once every change so far is on disk, or with why it is not. */
    public void whenSaved(Consumer<@Nullable String> done) {
        services.saver().whenSaved(done);
    }

    /** Writes the state again, changed or not. */
    public void save() {
        services.saver().changed();
    }

    public void monitor(String name, Address master, long quorum) {
        if (groups.containsKey(name)) {
            throw new Refusal("ERR Duplicate master name.");
        }
        if (groups.size() >= MAX_GROUPS) {
            throw new Refusal("ERR A Sentinel monitors at most " + MAX_GROUPS + " masters");
        }
        Periods periods = services.periods();
        GroupSettings settings = GroupSettings.DEFAULTS
                .with(GroupOption.QUORUM, Long.toString(quorum))
                .with(GroupOption.DOWN_AFTER_MILLISECONDS, Long.toString(periods.of(Period.DEFAULT_DOWN_AFTER)))
                .with(GroupOption.FAILOVER_TIMEOUT, Long.toString(periods.of(Period.DEFAULT_FAILOVER_TIMEOUT)));
        watch(SentinelState.GroupState.of(name, master, settings));
    }

    public void remove(String name) {
        MonitoredGroup group = named(groups, name);
        group.events().warn("-monitor", group.master());
        groups.remove(name);
        group.stop();
        save();
    }

    /** Forgets the replicas, sentinels and failover of each group whose name matches, and returns how many did. */
    public int reset(Predicate<String> names) {
        List<MonitoredGroup> matching = groups.values().stream()
                .filter(group -> names.test(group.name()))
                .toList();
        matching.forEach(MonitoredGroup::reset);
        return matching.size();
    }

    public GroupSettings settings(String name) {
        return named(groups, name).settings();
    }

    /** Replaces a group's settings, with a {@code +set} event for each of the {@code changes}. */
    public void change(String name, GroupSettings settings, List<String> changes) {
        MonitoredGroup group = named(groups, name);
        group.change(settings);
        changes.forEach(change -> group.events().warn("+set", group.events().describe(group.master()) + " " + change));
    }

    public void failOver(String name, FailoverRequest request) {
        named(groups, name).failOver(request);
    }

    /** Drops the replica or sentinel at this address, which must be down or a stranger. */
    public void forget(String name, Address address) {
        new Forgetting(named(groups, name)).at(address);
    }

    /** Drops the sentinel with this id, which must be down. */
    public void forget(String name, String sentinelId) {
        new Forgetting(named(groups, name)).withId(sentinelId);
    }

    /** Drops every replica and sentinel of the group that is down, and returns how many there were. */
    public int forgetDead(String name) {
        return new Forgetting(named(groups, name)).allDead();
    }

    public String get(GlobalOption option) {
        return services.self().get(option);
    }

    /** The value must come from {@link GlobalOption#normalize}. */
    public void set(GlobalOption option, String value) {
        services.self().set(option, value);
        if (option == GlobalOption.SENTINEL_USER || option == GlobalOption.SENTINEL_PASS) {
            peerLinks.reconnect("Reconnecting with new settings");
        }
        save();
    }

    public long get(Period period) {
        return services.periods().of(period);
    }

    public void set(Period period, long millis) {
        services.periods().set(period, millis);
        services.tilt().start();
        peerLinks.review();
        groups.values().forEach(group -> group.alarm().ring());
    }

    public Set<CrashPoint> crashPoints() {
        return Set.copyOf(services.self().crashPoints());
    }

    public void crashAt(Set<CrashPoint> points) {
        services.self().crashPoints().clear();
        services.self().crashPoints().addAll(points);
    }

    static MonitoredGroup named(Map<String, MonitoredGroup> groups, String name) {
        MonitoredGroup group = groups.get(name);
        if (group == null) {
            throw new Refusal("ERR No such master with that name");
        }
        return group;
    }

    private void watch(SentinelState.GroupState state) {
        var group = new MonitoredGroup(state, services, peerLinks, this::onHello);
        groups.put(state.name(), group);
        group.start();
    }

    private void onNamesChanged() {
        save();
        peerLinks.review();
        groups.values().forEach(MonitoredGroup::onNamesChanged);
    }

    private SentinelState state() {
        Map<String, String> lastKnownIps = new TreeMap<>();
        for (MonitoredGroup group : groups.values()) {
            for (MonitoredServer server : group.servers().all()) {
                String host = server.address().host();
                String ip = services.names().ipOrName(host);
                if (!ip.equals(host)) {
                    lastKnownIps.put(host, ip);
                }
            }
        }
        LocalSentinel self = services.self();
        List<SentinelState.GroupState> states =
                groups.values().stream().map(MonitoredGroup::toState).toList();
        return new SentinelState(self.id(), self.currentEpoch(), self.options(), states, lastKnownIps);
    }
}
