package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.net.Address;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The data servers of a group: which is the master, which are its replicas, and who they are. */
final class Servers {
    private static final int MAX_REPLICAS = 1_024;

    private final Group group;
    private final Services services;
    private final Lineage lineage;
    private Server master;
    private boolean isDurable;
    // Replaced, not changed, so that an event raised during a walk cannot disturb it.
    private List<Server> replicas = List.of();
    private List<SentinelState.KnownServer> forgottenByReset = List.of();

    Servers(Group group, SentinelState.GroupState state) {
        this.group = group;
        services = group.services();
        lineage = new Lineage(state.replicationIds());
        isDurable = state.isDurable();
        master = new Server(group, state.master());
        for (SentinelState.KnownServer known : state.replicas()) {
            if (find(known.address()) == null) {
                add(known);
            }
        }
    }

    Server master() {
        return master;
    }

    List<Server> replicas() {
        return replicas;
    }

    Lineage lineage() {
        return lineage;
    }

    /** Whether the servers have elected a master in durable mode, so that only a majority of them can replace it. */
    boolean isDurable() {
        return isDurable;
    }

    List<Server> all() {
        return Stream.concat(Stream.of(master), replicas.stream()).toList();
    }

    @Nullable
    Server find(Address address) {
        Names names = services.names();
        return all().stream()
                .filter(server -> names.areSame(server.address(), address))
                .min(Comparator.comparing(server -> !server.address().host().equalsIgnoreCase(address.host())))
                .orElse(null);
    }

    /** The replicas to save. Those that a reset dropped count until the master has named the real ones. */
    List<SentinelState.KnownServer> knownReplicas() {
        return Stream.concat(replicas.stream().map(Server::toKnown), forgottenByReset.stream())
                .toList();
    }

    void onInfo(Server server, ServerInfo info) {
        recognize(server, info);
        noteMode();
        if (server == master) {
            if (!forgottenByReset.isEmpty()
                    && info.isMaster()
                    && master.probe().error().isEmpty()) {
                forgottenByReset = List.of();
                services.saver().changed();
            }
            info.replicas().forEach(address -> discover(new SentinelState.KnownServer(address, Identity.UNKNOWN)));
            Membership membership = info.membership();
            if (membership != null && membership.isRefusing()) {
                discoverMembers(membership);
            }
        }
        dropAliases();
    }

    /** The old master stays, as a replica. */
    void makeMaster(Address address) {
        Server found = find(address);
        Server next = found != null ? found : add(new SentinelState.KnownServer(address, Identity.UNKNOWN));
        Server former = master;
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

    void remove(Server replica) {
        replicas = replicas.stream().filter(other -> other != replica).toList();
        replica.close();
        services.saver().changed();
    }

    /** Starts over from the master's address. */
    void reset() {
        forgottenByReset = knownReplicas();
        close();
        replicas = List.of();
        master = new Server(group, master.toKnown());
    }

    /** A dead master cannot name its replicas, so without this a reset would rule out the failover. */
    void recallReplicas() {
        List<SentinelState.KnownServer> recalled = forgottenByReset;
        forgottenByReset = List.of();
        recalled.forEach(this::discover);
    }

    /** One server under two names must not count twice, and above all must not be told to follow itself. */
    void dropAliases() {
        List<Server> kept = new ArrayList<>(List.of(master));
        for (Server replica : replicas) {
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
        all().forEach(Server::close);
    }

    /** Silence changes nothing: the mode is off only when the master says so, and no replica says otherwise. */
    private void noteMode() {
        boolean anyIsDurable = all().stream()
                .map(Server::membership)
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
                    .map(Server::membership)
                    .anyMatch(other -> other != null && other.name().equals(name));
            if (address != null && !isKnown) {
                discover(new SentinelState.KnownServer(address, Identity.UNKNOWN));
            }
        }
    }

    private void discover(SentinelState.KnownServer known) {
        if (services.accepts(known.address()) && replicas.size() < MAX_REPLICAS && find(known.address()) == null) {
            group.events().note("+slave", add(known));
            services.saver().changed();
        }
    }

    private Server add(SentinelState.KnownServer known) {
        var server = new Server(group, known);
        replicas = Stream.concat(replicas.stream(), Stream.of(server)).toList();
        return server;
    }

    private void recognize(Server server, ServerInfo info) {
        Standing before = server.standing();
        Identity known = server.identity();
        boolean isInPlace = server == master || server.follows(master);
        Standing standing = isInPlace || replicas.stream().anyMatch(other -> isFollowedMember(other, server))
                ? Standing.MEMBER
                : lineage.judge(info, known, master.identity().keys());
        Identity identity = standing == Standing.MEMBER ? identityOf(server, info) : known;
        server.recognize(standing, identity);
        boolean lineageGrew = isInPlace && lineage.learn(info.history());
        if (lineageGrew || !identity.isMuchLike(known)) {
            services.saver().changed();
        }
        if ((before == Standing.STRANGER) != (standing == Standing.STRANGER)) {
            group.events().warn(standing == Standing.STRANGER ? "+stranger" : "-stranger", server);
        }
    }

    private static boolean isFollowedMember(Server other, Server follower) {
        return follower.follows(other)
                && other.standing() != Standing.STRANGER
                && other.identity().wasMaster();
    }

    private Identity identityOf(Server server, ServerInfo info) {
        Identity known = server.identity();
        boolean wasMaster = server == master || (known.wasMaster() && info.isMaster());
        // A master that is loading, or fenced for having lost its data, says nothing of how much the group has.
        boolean countIsValid =
                !info.data().isLoading() && server.probe().error().isEmpty();
        return new Identity(
                info.nodeId(), info.runId(), countIsValid ? info.data().keys() : known.keys(), wasMaster);
    }
}
