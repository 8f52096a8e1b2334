package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The connections to other sentinels: one to each, however many groups it shares with this one. */
final class PeerLinks {
    private static final long PATIENCE_MILLIS = 3_000;

    /** A connection, and the peers that use it. */
    final class Shared {
        private final Set<Peer> users = new LinkedHashSet<>();
        private final Address address;
        private final Alarm alarm = new Alarm(services.clock(), this::review);
        private final Probe probe;
        private boolean wasConnected;

        private Shared(Address address) {
            this.address = address;
            probe = new Probe(address, services, alarm, services.self()::peerLogin, () -> {});
        }

        Probe probe() {
            return probe;
        }

        int userCount() {
            return users.size();
        }

        void release(Peer user) {
            users.remove(user);
            if (users.isEmpty()) {
                links.remove(address);
                alarm.stop();
                probe.close();
            }
        }

        private void review() {
            probe.maintain(services.periods().of(Period.PING_PERIOD), PATIENCE_MILLIS);
            if (wasConnected != probe.isResponsive()) {
                wasConnected = !wasConnected;
                List.copyOf(users).forEach(Peer::onLinkChange);
            }
        }
    }

    private final Services services;
    private final Map<Address, Shared> links = new LinkedHashMap<>();

    PeerLinks(Services services) {
        this.services = services;
    }

    Shared acquire(Address address, Peer user) {
        Shared link = links.computeIfAbsent(address, Shared::new);
        if (link.users.isEmpty()) {
            link.alarm.ring();
        }
        link.users.add(user);
        return link;
    }

    void reconnect(String reason) {
        List.copyOf(links.values()).forEach(link -> link.probe.reconnect(reason));
    }

    void review() {
        List.copyOf(links.values()).forEach(link -> link.alarm.ring());
    }
}
