package io.baton.sentinel;

import io.baton.sentinel.GroupView.Belief;
import io.baton.sentinel.GroupView.State;
import io.baton.sentinel.GroupView.Watcher;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a {@link GroupView}. */
final class Survey {
    private static final long REFRESH_MILLIS = 1000;

    private final MonitoredGroup group;
    private final Services services;

    Survey(MonitoredGroup group) {
        this.group = group;
        services = group.services();
    }

    GroupView view() {
        Peers peers = group.peers();
        var choice = new ReplicaChoice(group);
        return new GroupView(
                group.name(),
                group.configEpoch(),
                master(),
                group.replicas().stream().map(server -> replica(server, choice)).toList(),
                Stream.concat(Stream.of(self()), peers.all().stream().map(this::peer))
                        .toList(),
                new GroupView.Quorum(group.settings().quorum(), peers.votesNeeded(), peers.responsiveWithSelf()),
                group.phase() instanceof Watching ? null : group.phase().label(),
                List.copyOf(new Doctor(group).problems()));
    }

    /** Asks all servers in one go, so that their offsets can be compared. */
    void refresh() {
        long thisPeriod = group.alarm().now() / REFRESH_MILLIS * REFRESH_MILLIS;
        group.servers().all().stream()
                .filter(server -> server.probe().isResponsive())
                .forEach(server -> server.refreshInfoSince(thisPeriod));
    }

    GroupView.Master master() {
        MonitoredServer master = group.master();
        ServerInfo info = master.info();
        long silentSince = master.probe().silentSince();
        return new GroupView.Master(
                services.announced(master.address()),
                group.health().objectivelyDownSince() != 0
                        ? State.OBJECTIVELY_DOWN
                        : stateOf(master.isDown(), master.probe()),
                silentSince == 0 ? 0 : group.alarm().now() - silentSince,
                info == null ? null : info.history().offset(),
                info == null ? null : info.data().keys());
    }

    private GroupView.Replica replica(MonitoredServer replica, ReplicaChoice choice) {
        State state = stateOf(replica.isDown(), replica.probe());
        return new GroupView.Replica(
                services.announced(replica.address()),
                state,
                state == State.UP && replica.isLinkedTo(group.master()),
                lagBytes(replica),
                replica.priority(),
                choice.objection(replica));
    }

    private @Nullable Long lagBytes(MonitoredServer replica) {
        ServerInfo ahead = group.master().info();
        ServerInfo behind = replica.info();
        if (ahead == null
                || behind == null
                || !behind.history().id().equals(ahead.history().id())) {
            return null;
        }
        return Math.max(0, ahead.history().offset() - behind.history().offset());
    }

    private Watcher self() {
        return new Watcher(
                services.self().id(),
                null,
                State.UP,
                new Belief(services.announced(group.master().address()), group.configEpoch()),
                group.master().isDown(),
                group.ballot().vote());
    }

    private Watcher peer(Peer peer) {
        Hello hello = peer.lastHello();
        return new Watcher(
                peer.id(),
                services.announced(peer.address()),
                stateOf(peer.isDown(), peer.probe()),
                hello == null ? null : new Belief(hello.master(), hello.configEpoch()),
                group.health().agrees(peer),
                peer.vote());
    }

    private static State stateOf(boolean isDown, Probe probe) {
        if (isDown) {
            return State.DOWN;
        }
        return probe.isConnected() ? State.UP : State.UNREACHABLE;
    }
}
