package io.baton.sentinel.monitor;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.GuardReport;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.ServerIdentity;
import io.baton.sentinel.state.StateSaver;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a group's list of servers: it finds replicas in the master's reports, drops aliases, and tells the group's own
 * servers from strangers at their addresses.
 */
public final class ServerDiscovery {
    private static final int MAX_REPLICAS = 1_024;

    private final MonitoredGroup group;
    private final Function<SentinelState.KnownServer, MonitoredServer> newServer;
    private final HostResolver resolver;
    private final AffiliationRules rules;
    private final StateSaver saver;
    private final GroupEvents events;
    private boolean hasSeenMaster;
    private boolean isSureOfMaster;
    private List<SentinelState.KnownServer> forgottenByReset = List.of();

    public ServerDiscovery(
            MonitoredGroup group,
            Function<SentinelState.KnownServer, MonitoredServer> newServer,
            HostResolver resolver,
            StateSaver saver,
            GroupEvents events) {
        this.group = group;
        this.newServer = newServer;
        this.resolver = resolver;
        this.saver = saver;
        this.rules = new AffiliationRules(group);
        this.events = events;
    }

    /** Adds the replicas that were saved, without events. */
    public void restore(List<SentinelState.KnownServer> saved) {
        for (SentinelState.KnownServer known : saved) {
            if (group.serverAt(known.address()) == null) {
                add(known);
            }
        }
    }

    /** The replicas to save. Those that a reset dropped count until the master has named the real ones. */
    public List<SentinelState.KnownServer> knownReplicas() {
        return Stream.concat(group.replicas().stream().map(MonitoredServer::toKnown), forgottenByReset.stream())
                .toList();
    }

    public void onInfo(MonitoredServer server, ServerReport info, @Nullable ServerReport previous) {
        lookUpUpstream(server);
        reportChanges(server, info, previous);
        recognize(server, info);
        noteDurableMode();
        if (server == group.master() && server.affiliation() != Affiliation.STRANGER) {
            if (!forgottenByReset.isEmpty()
                    && info.isMaster()
                    && group.master().link().error().isNone()) {
                forgottenByReset = List.of();
                saver.changed();
            }
            discoverReplicas(info, previous);
            discoverRealMaster(info);
            MemberReport member = info.member();
            if (member != null && (member.isRefusing() || !info.isMaster())) {
                discoverMembers(member);
            }
        }
        if (server.affiliation() == Affiliation.IN_GROUP) {
            info.guards()
                    .unlinked()
                    .forEach(address -> discover(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN)));
        }
        dropAliases();
    }

    /** Makes the server at this address the master, and adds it first if it is unknown. */
    public void makeMaster(Address address, long now) {
        MonitoredServer found = group.serverAt(address);
        MonitoredServer next =
                found != null ? found : add(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN));
        MonitoredServer former = group.master();
        former.recognize(former.affiliation(), former.identity().asMaster());
        group.switchMaster(next, now);
        ServerReport info = next.liveInfo();
        if (info != null) {
            recognize(next, info);
        }
        dropAliases();
    }

    public void remove(MonitoredServer replica) {
        group.removeReplica(replica);
        replica.close();
        saver.changed();
    }

    /** Starts over from the master's address. */
    public void reset() {
        forgottenByReset = knownReplicas();
        close();
        group.resetServers(newServer.apply(group.master().toKnown()));
    }

    /** Looks up the name by which a server knows its master, if that master could be one of the group's servers. */
    void lookUpUpstream(MonitoredServer server) {
        UpstreamReport upstream = server.upstream();
        if (upstream == null || Hosts.isIpAddress(upstream.master().host())) {
            return;
        }
        Address named = upstream.master();
        if (group.servers().stream().anyMatch(other -> other.address().port() == named.port())) {
            resolver.lookUp(named.host());
        }
    }

    /** Restores the replicas that a reset dropped. A dead master cannot name them, and a failover needs them. */
    void recallReplicas() {
        List<SentinelState.KnownServer> recalled = forgottenByReset;
        forgottenByReset = List.of();
        recalled.forEach(this::discover);
    }

    /** Drops second names of a server, which must not count twice, and above all must not be told to follow itself. */
    public void dropAliases() {
        List<MonitoredServer> kept = new ArrayList<>(List.of(group.master()));
        for (MonitoredServer replica : group.replicas()) {
            boolean isMasterItself = !replica.runId().isEmpty()
                    && replica.runId().equals(group.master().runId());
            if (isMasterItself
                    || kept.stream().anyMatch(other -> resolver.areSurelySame(other.address(), replica.address()))) {
                remove(replica);
            } else {
                kept.add(replica);
            }
        }
    }

    public void close() {
        group.servers().forEach(MonitoredServer::close);
    }

    /**
     * Durable mode counts as off only when the master says so and no replica says otherwise. Silence changes nothing.
     */
    private void noteDurableMode() {
        boolean anyIsDurable = group.servers().stream()
                .map(MonitoredServer::memberReport)
                .anyMatch(member -> member != null && member.epoch() > 0);
        boolean durable = anyIsDurable
                || (group.isDurable()
                        && (group.master().liveInfo() == null
                                || group.master().memberReport() != null
                                || requireNonNull(group.master().info()).data().isLoading()));
        if (durable != group.isDurable()) {
            group.markDurable(durable);
            saver.changed();
        }
    }

    private void discoverReplicas(ServerReport ofMaster, @Nullable ServerReport previous) {
        for (Address address : ofMaster.replicaAddresses()) {
            if (resolver.mayUse(address)) {
                discover(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN));
            } else if (group.serverAt(address) == null
                    && (previous == null || !previous.replicaAddresses().contains(address))) {
                events.announceRefusedName(address);
            }
        }
    }

    /**
     * A sentinel that starts from its original file may be given a server that was replaced long ago. One that has seen its
     * master lead does not follow it to wherever an operator points it.
     */
    private void discoverRealMaster(ServerReport ofNamed) {
        UpstreamReport upstream = ofNamed.upstream();
        hasSeenMaster |= upstream == null;
        isSureOfMaster |= upstream == null
                ? !ofNamed.replicaAddresses().isEmpty()
                : hasSeenMaster && ofNamed.guards().isByOrder();
        boolean isWatched = !ofNamed.holding().history().lineage().groupId().isEmpty();
        if (upstream != null && !isSureOfMaster && isWatched && Hosts.canBeDialed(upstream.master())) {
            discover(new SentinelState.KnownServer(upstream.master(), ServerIdentity.UNKNOWN));
        }
    }

    /** The members that could elect a master are not linked to one that lacks a majority, nor to a replica. */
    private void discoverMembers(MemberReport ofMaster) {
        for (int i = 0; i < ofMaster.members().size(); i++) {
            String name = ofMaster.members().get(i);
            Address address = Hosts.address(ofMaster.addresses().get(i));
            boolean isKnown = group.servers().stream()
                    .map(MonitoredServer::memberReport)
                    .anyMatch(other -> other != null && other.name().equals(name));
            if (address != null && !isKnown) {
                discover(new SentinelState.KnownServer(address, ServerIdentity.UNKNOWN));
            }
        }
    }

    private void discover(SentinelState.KnownServer known) {
        if (!resolver.mayUse(known.address()) || group.replicas().size() >= MAX_REPLICAS) {
            return;
        }
        resolver.lookUp(known.address().host());
        if (group.serverAt(known.address()) == null) {
            events.raise(EventKind.REPLICA_FOUND, add(known));
            saver.changed();
        }
    }

    private void reportChanges(MonitoredServer server, ServerReport info, @Nullable ServerReport previous) {
        if (previous != null && !previous.runId().equals(info.runId())) {
            events.raise(EventKind.SERVER_RESTARTED, server);
        }
        reportGuards(server, info, previous);
        boolean shouldBeMaster = server == group.master();
        boolean wasMaster = previous == null ? shouldBeMaster : previous.isMaster();
        if (wasMaster != info.isMaster()) {
            EventKind kind = info.isMaster() == shouldBeMaster ? EventKind.ROLE_AS_EXPECTED : EventKind.ROLE_UNEXPECTED;
            events.raise(kind, server, new EventDetail.ReportedRole(info.isMaster()));
        }
    }

    private void reportGuards(MonitoredServer server, ServerReport info, @Nullable ServerReport previous) {
        GuardReport now = info.guards();
        boolean refusedBefore = previous != null && !previous.guards().refusal().isEmpty();
        if (!refusedBefore && !now.refusal().isEmpty()) {
            events.raise(EventKind.SYNC_REFUSED, server, new EventDetail.Remark(now.refusal()));
        } else if (refusedBefore && now.refusal().isEmpty()) {
            events.raise(EventKind.SYNC_RESUMED, server);
        }
        long recoveredEpoch = recoveredEpochOf(info);
        if (recoveredEpoch > 0 && (previous == null || recoveredEpochOf(previous) != recoveredEpoch)) {
            events.raise(EventKind.GROUP_RECOVERED, server, new EventDetail.Remark("the last writes may be missing"));
        }
        long rollbacksBefore = previous == null
                ? now.rollbacks()
                : previous.runId().equals(info.runId()) ? previous.guards().rollbacks() : 0;
        if (now.rollbacks() > rollbacksBefore) {
            events.raise(
                    EventKind.ROLLED_BACK,
                    server,
                    new EventDetail.Remark(now.lastRollback().isEmpty() ? "not kept" : now.lastRollback()));
        }
    }

    private static long recoveredEpochOf(ServerReport info) {
        MemberReport member = info.member();
        MemberReport.Extras extras = member == null ? null : member.extras();
        return extras == null ? 0 : extras.recoveredEpoch();
    }

    private MonitoredServer add(SentinelState.KnownServer known) {
        MonitoredServer server = newServer.apply(known);
        group.addReplica(server);
        return server;
    }

    private void recognize(MonitoredServer server, ServerReport info) {
        Affiliation before = server.affiliation();
        ServerIdentity known = server.identity();
        boolean isInPlace = rules.isInPlace(server, info);
        Affiliation affiliation = rules.judge(server, info);
        // Whose data another node has shows only once that is loaded.
        boolean isUnproven = info.data().isLoading() && !info.nodeId().equals(known.nodeId());
        ServerIdentity identity = affiliation == Affiliation.IN_GROUP && !isUnproven ? identityOf(server, info) : known;
        server.recognize(affiliation, identity);
        if (!known.nodeId().isEmpty() && !known.nodeId().equals(identity.nodeId())) {
            rules.onDisplaced(known.nodeId());
        }
        boolean hasNewIds = isInPlace && !isUnproven && group.replicationIds().learn(info.history());
        if (hasNewIds || !identity.isMuchLike(known)) {
            saver.changed();
        }
        if ((before == Affiliation.STRANGER) != (affiliation == Affiliation.STRANGER)) {
            events.raise(
                    affiliation == Affiliation.STRANGER ? EventKind.STRANGER_FOUND : EventKind.STRANGER_CLEARED,
                    server);
        }
    }

    private ServerIdentity identityOf(MonitoredServer server, ServerReport info) {
        ServerIdentity known = server.identity();
        boolean wasMaster = server == group.master() || (known.wasMaster() && info.isMaster());
        // A master that is loading, or holds writes because it lost its data, says nothing of how much the group has.
        boolean countIsValid = !info.data().isLoading() && server.link().error().isNone();
        return new ServerIdentity(
                info.nodeId(), info.runId(), countIsValid ? info.data().keys() : known.keys(), wasMaster);
    }
}
