package io.baton.replication.guard;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.ReplicaStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The group's servers that have lately turned to this one without becoming its replicas. Sentinels find servers through
 * a master's links, and would never hear of these.
 */
final class UnlinkedServers {
    /** Longer than sentinels take between two INFOs. */
    private static final long LIFE_MILLIS = 15_000;

    private static final int MAX_SERVERS = 16;

    private final Clock clock;
    private final Map<Address, Long> heardMillis = new LinkedHashMap<>();

    UnlinkedServers(Clock clock) {
        this.clock = clock;
    }

    void add(Address server) {
        heardMillis.values().removeIf(this::isOld);
        if (Hosts.canBeDialed(server) && (heardMillis.size() < MAX_SERVERS || heardMillis.containsKey(server))) {
            heardMillis.put(server, clock.monotonicMillis());
        }
    }

    List<Address> besides(List<ReplicaStatus> linked) {
        heardMillis.values().removeIf(this::isOld);
        linked.forEach(replica -> heardMillis.remove(replica.address()));
        return List.copyOf(heardMillis.keySet());
    }

    private boolean isOld(long millis) {
        return clock.monotonicMillis() - millis > LIFE_MILLIS;
    }
}
