package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.failover.FailoverStatus;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.monitor.DownDetector;
import io.baton.sentinel.report.GroupView.NamedMaster;
import io.baton.sentinel.report.GroupView.NodeState;
import io.baton.sentinel.report.GroupView.SentinelView;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers the queries about one group. */
public final class GroupReport {
    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final DownDetector downDetector;
    private final FailoverStatus failover;
    private final GroupDoctor doctor;
    private final String localId;
    private final Clock clock;

    public GroupReport(
            MonitoredGroup group,
            ReplicaChoice choice,
            DownDetector downDetector,
            FailoverStatus failover,
            GroupDoctor doctor,
            String localId,
            Clock clock) {
        this.group = group;
        this.choice = choice;
        this.downDetector = downDetector;
        this.failover = failover;
        this.localId = localId;
        this.clock = clock;
        this.doctor = doctor;
    }

    MonitoredGroup group() {
        return group;
    }

    /** A fresh list, to be filled with the fields of one node. */
    NodeFields newFields() {
        return new NodeFields(group, downDetector, failover, clock.monotonicMillis());
    }

    /** In words: the state of the group, and what stands in the way of a failover. */
    public List<String> diagnose(CheckupResult checkup) {
        return doctor.diagnose(checkup);
    }

    public List<String> problems(CheckupResult checkup) {
        return doctor.problems(checkup);
    }

    GroupView view() {
        PeerSentinels peers = group.peers();
        return new GroupView(
                group.name(),
                group.configEpoch(),
                master(),
                group.replicas().stream().map(this::replica).toList(),
                Stream.concat(Stream.of(local()), peers.all().stream().map(this::peer))
                        .toList(),
                new GroupView.QuorumView(group.settings().quorum(), group.votesNeeded(), peers.responsiveWithLocal()),
                DurableView.of(group),
                failover.phaseLabel(),
                List.copyOf(doctor.problems(CheckupResult.NONE)));
    }

    GroupView.MasterView master() {
        MonitoredServer master = group.master();
        ServerReport info = master.info();
        long silentSince = master.link().silentSince();
        return new GroupView.MasterView(
                master.announcedAddress(),
                group.objectivelyDownSince() != 0
                        ? NodeState.OBJECTIVELY_DOWN
                        : stateOf(master.isDown(), master.link()),
                silentSince == 0 ? 0 : clock.monotonicMillis() - silentSince,
                info == null ? null : info.history().offset(),
                info == null ? null : info.data().keys());
    }

    private GroupView.ReplicaView replica(MonitoredServer replica) {
        NodeState state = stateOf(replica.isDown(), replica.link());
        return new GroupView.ReplicaView(
                replica.announcedAddress(),
                state,
                state == NodeState.UP && replica.isLinkedTo(group.master()),
                lagBytes(replica),
                replica.priority(),
                choice.objection(replica));
    }

    private @Nullable Long lagBytes(MonitoredServer replica) {
        ServerReport ahead = group.master().info();
        ServerReport behind = replica.info();
        if (ahead == null
                || behind == null
                || !behind.history().id().equals(ahead.history().id())) {
            return null;
        }
        return Math.max(0, ahead.history().offset() - behind.history().offset());
    }

    private SentinelView local() {
        return new SentinelView(
                localId,
                null,
                NodeState.UP,
                new NamedMaster(group.master().announcedAddress(), group.configEpoch()),
                group.master().isDown(),
                group.vote());
    }

    private SentinelView peer(PeerSentinel peer) {
        Hello hello = peer.lastHello();
        return new SentinelView(
                peer.id(),
                peer.announcedAddress(),
                stateOf(peer.isDown(), peer.link()),
                hello == null ? null : new NamedMaster(hello.master(), hello.configEpoch()),
                downDetector.agrees(peer),
                peer.vote());
    }

    private static NodeState stateOf(boolean isDown, NodeLink link) {
        if (isDown) {
            return NodeState.DOWN;
        }
        return link.isConnected() ? NodeState.UP : NodeState.UNREACHABLE;
    }
}
