package io.baton.replication.durable;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The latest request of each replica that waits to join this master. */
final class JoinRequests {
    /** Replicas that wait repeat their request five times a second. */
    private static final long LIFE_MILLIS = 1000;

    private static final int MAX_REQUESTS = 256;

    /** A request, and the address at which its replica takes connections. */
    record Received(JoinRequest request, Address from, long atMillis) {}

    private final Clock clock;
    private final Map<String, Received> latest = new LinkedHashMap<>();

    JoinRequests(Clock clock) {
        this.clock = clock;
    }

    void add(JoinRequest request, Address from) {
        latest.values().removeIf(received -> !isFresh(received));
        if (latest.size() < MAX_REQUESTS || latest.containsKey(request.member())) {
            latest.put(request.member(), new Received(request, from, clock.monotonicMillis()));
        }
    }

    void clear() {
        latest.clear();
    }

    @Nullable
    JoinRequest of(String member) {
        Received received = latest.get(member);
        return received != null && isFresh(received) ? received.request() : null;
    }

    Stream<Received> all() {
        return latest.values().stream().filter(this::isFresh);
    }

    /** Those of the other members in this list. */
    Stream<Received> from(Members members, String ownName) {
        return all().filter(received -> members.contains(received.request().member())
                && !received.request().member().equals(ownName));
    }

    private boolean isFresh(Received received) {
        return clock.monotonicMillis() - received.atMillis() <= LIFE_MILLIS;
    }
}
