package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.failover.FailoverMachine;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.monitor.PeerDiscovery;
import io.baton.sentinel.monitor.ServerDiscovery;
import io.baton.sentinel.time.ReviewTimer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out {@code SENTINEL FORGET}. Only a node that is gone can be forgotten: forgetting a live one would shrink
 * the majority until it is found again.
 */
final class DeadNodeRemoval {
    private final MonitoredGroup group;
    private final ServerDiscovery serverDiscovery;
    private final PeerDiscovery peerDiscovery;
    private final FailoverMachine failover;
    private final GroupEvents events;
    private final ReviewTimer timer;

    DeadNodeRemoval(
            MonitoredGroup group,
            ServerDiscovery serverDiscovery,
            PeerDiscovery peerDiscovery,
            FailoverMachine failover,
            GroupEvents events,
            ReviewTimer timer) {
        this.group = group;
        this.serverDiscovery = serverDiscovery;
        this.peerDiscovery = peerDiscovery;
        this.failover = failover;
        this.events = events;
        this.timer = timer;
    }

    void forgetAt(Address address) {
        MonitoredServer server = group.serverAt(address);
        if (server == group.master()) {
            throw new SentinelRefusal("ERR That is the master; use SENTINEL REMOVE to stop monitoring it");
        }
        if (server != null) {
            forget(server);
        } else {
            forget(group.peers().at(address));
        }
        timer.reviewNow();
    }

    void forgetSentinel(String id) {
        forget(group.peers().withId(id));
        timer.reviewNow();
    }

    int forgetAllDown() {
        List<MonitoredServer> replicas =
                group.replicas().stream().filter(MonitoredServer::isDown).toList();
        List<PeerSentinel> peers =
                group.peers().all().stream().filter(PeerSentinel::isDown).toList();
        replicas.forEach(this::forget);
        peers.forEach(this::forget);
        timer.reviewNow();
        return replicas.size() + peers.size();
    }

    private void forget(MonitoredServer replica) {
        if (failover.isWaitingForChosenReplica()) {
            throw SentinelRefusal.failoverInProgress();
        }
        requireGone(!replica.link().isResponsive() || replica.affiliation() == Affiliation.STRANGER);
        events.raise(EventKind.REPLICA_FORGOTTEN, replica);
        serverDiscovery.remove(replica);
    }

    private void forget(@Nullable PeerSentinel peer) {
        if (peer == null) {
            throw new SentinelRefusal("ERR No such replica or Sentinel for that master");
        }
        requireGone(!peer.link().isResponsive());
        events.raise(EventKind.SENTINEL_FORGOTTEN, peer);
        peerDiscovery.remove(peer);
    }

    private static void requireGone(boolean isGone) {
        if (!isGone) {
            throw new SentinelRefusal("ERR That node still answers; stop it first");
        }
    }
}
