package io.baton.server.transfer;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the connections of {@code MIGRATE} for the next one, one for each target. It lives beside the loop. */
final class IdleTargetLinks {
    private static final int MAX_LINKS = 64;
    private static final long MAX_IDLE_MILLIS = 10_000;

    private record Idle(TargetLink link, Cancellable expiry) {}

    /** The one that was used longest ago comes first. */
    private final Map<Address, Idle> byTarget = new LinkedHashMap<>();

    private volatile int count;

    /** Any thread may ask. */
    int count() {
        return count;
    }

    /** Returns an open link, which is then the caller's, or null. */
    @Nullable
    TargetLink take(TargetLink.Terms terms) {
        Idle idle = byTarget.get(terms.target());
        return idle != null && idle.link().terms().equals(terms) ? remove(terms.target()) : null;
    }

    void keep(TargetLink link, Clock clock) {
        Address target = link.terms().target();
        close(target);
        if (byTarget.size() == MAX_LINKS) {
            close(byTarget.keySet().iterator().next());
        }
        link.whenLost(failure -> close(target));
        byTarget.put(target, new Idle(link, clock.schedule(MAX_IDLE_MILLIS, () -> close(target))));
        count = byTarget.size();
    }

    private void close(Address target) {
        TargetLink link = remove(target);
        if (link != null) {
            link.close();
        }
    }

    private @Nullable TargetLink remove(Address target) {
        Idle idle = byTarget.remove(target);
        if (idle == null) {
            return null;
        }
        count = byTarget.size();
        idle.expiry().cancel();
        return idle.link();
    }
}
