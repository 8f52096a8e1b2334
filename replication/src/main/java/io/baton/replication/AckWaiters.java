package io.baton.replication;

import io.baton.platform.Cancellable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** The callers that wait until replicas acknowledge an offset. There is at most one for each blocked client. */
final class AckWaiters {
    /** Compared by identity: two clients may wait for the same thing. */
    private static final class AckWaiter {
        final BooleanSupplier isSatisfied;
        final Runnable wake;

        AckWaiter(BooleanSupplier isSatisfied, Runnable wake) {
            this.isSatisfied = isSatisfied;
            this.wake = wake;
        }
    }

    private final Set<AckWaiter> waiting = new LinkedHashSet<>();

    Cancellable add(BooleanSupplier isSatisfied, Runnable wake) {
        var waiter = new AckWaiter(isSatisfied, wake);
        waiting.add(waiter);
        return () -> waiting.remove(waiter);
    }

    void wakeSatisfied() {
        if (waiting.isEmpty()) {
            return;
        }
        // A client that wakes runs its next commands, which may add or cancel waiters.
        for (AckWaiter waiter : List.copyOf(waiting)) {
            if (waiter.isSatisfied.getAsBoolean() && waiting.remove(waiter)) {
                waiter.wake.run();
            }
        }
    }
}
