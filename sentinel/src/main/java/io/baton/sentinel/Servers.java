package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The data servers of a group: which is the master, which are its replicas, and who they are. */
final class Servers {
    private static final int MAX_REPLICAS = 1_024;

    private final MonitoredGroup group;
    private final Services services;
    private final Lineage lineage;
    private MonitoredServer master;
    private boolean isDurable;
    // Replaced, not changed, so that an event raised during a walk cannot disturb it.
    private List<MonitoredServer> replicas = List.of();
    private List<SentinelState.KnownServer> forgottenByReset = List.of();

    Servers(MonitoredGroup group, SentinelState.GroupState state) {
        this.group = group;
        services = group.services();
        lineage = new Lineage(state.replicationIds());
        isDurable = state.isDurable();
        master = new MonitoredServer(group, state.master());
        for (SentinelState.KnownServer known : state.replicas()) {
            if (find(known.address()) == null) {
                add(known);
            }
        }
    }

    MonitoredServer master() {
        return master;
    }

    List<MonitoredServer> replicas() {
        return replicas;
    }

    Lineage lineage() {
        return lineage;
    }

    /** Whether the servers have elected a master in durable mode, so that only a majority of them can replace it. */
    boolean isDurable() {
        return isDurable;
    }

    List<MonitoredServer> all() {
        return Stream.concat(Stream.of(master), replicas.stream()).toList();
    }

    @Nullable
    MonitoredServer find(Address address) {
        Names names = services.names();
        return all().stream()
                .filter(server -> names.areSame(server.address(), address))
                .min(Comparator.comparing(server -> !server.address().host().equalsIgnoreCase(address.host())))
                .orElse(null);
    }

    /** The replicas to save. Those that a reset dropped count until the master has named the real ones. */
    List<SentinelState.KnownServer> knownReplicas() {
        return Stream.concat(replicas.stream().map(MonitoredServer::toKnown), forgottenByReset.stream())
                .toList();
    }

    void onInfo(MonitoredServer server, ServerInfo info) {
        recognize(server, info);
        noteMode();
        if (server == master) {
            if (!forgottenByReset.isEmpty()
                    && info.isMaster()
                    && master.probe().error().isEmpty()) {
                forgottenByReset = List.of();
                services.saver().changed();
            }
            info.replicas()
                    .forEach(address -> discover(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN)));
            Membership membership = info.membership();
            if (membership != null && membership.isRefusing()) {
                discoverMembers(membership);
            }
        }
        dropAliases();
    }

    /** The old master stays, as a replica. */
    void makeMaster(Address address) {
        MonitoredServer found = find(address);
        MonitoredServer next =
                found != null ? found : add(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN));
        MonitoredServer former = master;
        former.recognize(former.standing(), former.identity().asMaster());
        replicas = Stream.concat(replicas.stream(), Stream.of(former))
                .filter(server -> server != next)
                .toList();
        master = next;
        ServerInfo info = next.liveInfo();
        if (info != null) {
            recognize(next, info);
        }
        dropAliases();
    }

    void remove(MonitoredServer replica) {
        replicas = replicas.stream().filter(other -> other != replica).toList();
        replica.close();
        services.saver().changed();
    }

    /** Starts over from the master's address. */
    void reset() {
        forgottenByReset = knownReplicas();
        close();
        replicas = List.of();
        master = new MonitoredServer(group, master.toKnown());
    }

    /** A dead master cannot name its replicas, so without this a reset would rule out the failover. */
    void recallReplicas() {
        List<SentinelState.KnownServer> recalled = forgottenByReset;
        forgottenByReset = List.of();
        recalled.forEach(this::discover);
    }

    /** One server under two names must not count twice, and above all must not be told to follow itself. */
    void dropAliases() {
        List<MonitoredServer> kept = new ArrayList<>(List.of(master));
        for (MonitoredServer replica : replicas) {
            boolean isMasterItself =
                    !replica.runId().isEmpty() && replica.runId().equals(master.runId());
            if (isMasterItself
                    || kept.stream()
                            .anyMatch(other -> services.names().areSurelySame(other.address(), replica.address()))) {
                remove(replica);
            } else {
                kept.add(replica);
            }
        }
    }

    void close() {
        all().forEach(MonitoredServer::close);
    }

    /** Silence changes nothing: the mode is off only when the master says so, and no replica says otherwise. */
    private void noteMode() {
        boolean anyIsDurable = all().stream()
                .map(MonitoredServer::membership)
                .anyMatch(membership -> membership != null && membership.epoch() > 0);
        boolean now = anyIsDurable
                || (isDurable
                        && (master.liveInfo() == null
                                || master.membership() != null
                                || requireNonNull(master.info()).data().isLoading()));
        if (now != isDurable) {
            isDurable = now;
            services.saver().changed();
        }
    }

    /** A member that waits for its master to be elected is not among that master's replicas yet. */
    private void discoverMembers(Membership ofMaster) {
        for (String name : ofMaster.members()) {
            int colon = name.lastIndexOf(':');
            Address address = colon < 0
                    ? null
                    : Hosts.address(name.substring(0, colon).replaceAll("[\\[\\]]", ""), name.substring(colon + 1));
            boolean isKnown = all().stream()
                    .map(MonitoredServer::membership)
                    .anyMatch(other -> other != null && other.name().equals(name));
            if (address != null && !isKnown) {
                discover(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN));
            }
        }
    }

    private void discover(SentinelState.KnownServer known) {
        if (services.accepts(known.address()) && replicas.size() < MAX_REPLICAS && find(known.address()) == null) {
            group.events().note("+slave", add(known));
            services.saver().changed();
        }
    }

    private MonitoredServer add(SentinelState.KnownServer known) {
        var server = new MonitoredServer(group, known);
        replicas = Stream.concat(replicas.stream(), Stream.of(server)).toList();
        return server;
    }

    private void recognize(MonitoredServer server, ServerInfo info) {
        Standing before = server.standing();
        ServerIdentity known = server.identity();
        boolean isInPlace = server == master || server.follows(master);
        Standing standing = isInPlace || replicas.stream().anyMatch(other -> isFollowedMember(other, server))
                ? Standing.MEMBER
                : lineage.judge(info, known, master.identity().keys());
        ServerIdentity identity = standing == Standing.MEMBER ? identityOf(server, info) : known;
        server.recognize(standing, identity);
        boolean lineageGrew = isInPlace && lineage.learn(info.history());
        if (lineageGrew || !identity.isMuchLike(known)) {
            services.saver().changed();
        }
        if ((before == Standing.STRANGER) != (standing == Standing.STRANGER)) {
            group.events().warn(standing == Standing.STRANGER ? "+stranger" : "-stranger", server);
        }
    }

    private static boolean isFollowedMember(MonitoredServer other, MonitoredServer follower) {
        return follower.follows(other)
                && other.standing() != Standing.STRANGER
                && other.identity().wasMaster();
    }

    private ServerIdentity identityOf(MonitoredServer server, ServerInfo info) {
        ServerIdentity known = server.identity();
        boolean wasMaster = server == master || (known.wasMaster() && info.isMaster());
        // A master that is loading, or fenced for having lost its data, says nothing of how much the group has.
        boolean countIsValid =
                !info.data().isLoading() && server.probe().error().isEmpty();
        return new ServerIdentity(
                info.nodeId(), info.runId(), countIsValid ? info.data().keys() : known.keys(), wasMaster);
    }
}
