package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code SENTINEL FORGET}. Only the dead can be forgotten: the living would shrink the majority, then be found again. */
final class Forgetting {
    private final MonitoredGroup group;

    Forgetting(MonitoredGroup group) {
        this.group = group;
    }

    void at(Address address) {
        MonitoredServer server = group.servers().find(address);
        if (server == group.master()) {
            throw new Refusal("ERR That is the master; use SENTINEL REMOVE to stop monitoring it");
        }
        if (server != null) {
            forget(server);
        } else {
            forget(group.peers().at(address));
        }
        group.alarm().ring();
    }

    void withId(String id) {
        forget(group.peers().withId(id));
        group.alarm().ring();
    }

    int allDead() {
        List<MonitoredServer> replicas =
                group.replicas().stream().filter(MonitoredServer::isDown).toList();
        List<Peer> peers = group.peers().all().stream().filter(Peer::isDown).toList();
        replicas.forEach(this::forget);
        peers.forEach(this::forget);
        group.alarm().ring();
        return replicas.size() + peers.size();
    }

    private void forget(MonitoredServer replica) {
        if (group.phase() instanceof CatchingUp || group.phase() instanceof Promoting) {
            throw new Refusal("INPROG Failover already in progress");
        }
        requireGone(!replica.probe().isResponsive() || replica.standing() == Standing.STRANGER);
        group.events().warn("-slave", replica);
        group.servers().remove(replica);
    }

    private void forget(@Nullable Peer peer) {
        if (peer == null) {
            throw new Refusal("ERR No such replica or Sentinel for that master");
        }
        requireGone(!peer.probe().isResponsive());
        group.events().warn("-sentinel", group.events().describe(peer));
        group.peers().remove(peer);
    }

    private static void requireGone(boolean isGone) {
        if (!isGone) {
            throw new Refusal("ERR That node still answers; stop it first");
        }
    }
}
