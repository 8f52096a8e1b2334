package io.baton.replication;

import io.baton.platform.Cancellable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Those who wait for replicas to acknowledge an offset. There is at most one for each blocked client. */
final class Waiters {
    /** Compared by identity: two clients may wait for the same thing. */
    private static final class Waiter {
        final BooleanSupplier isSatisfied;
        final Runnable wake;

        Waiter(BooleanSupplier isSatisfied, Runnable wake) {
            this.isSatisfied = isSatisfied;
            this.wake = wake;
        }
    }

    private final Set<Waiter> waiting = new LinkedHashSet<>();

    Cancellable add(BooleanSupplier isSatisfied, Runnable wake) {
        var waiter = new Waiter(isSatisfied, wake);
        waiting.add(waiter);
        return () -> waiting.remove(waiter);
    }

    void wakeSatisfied() {
        if (waiting.isEmpty()) {
            return;
        }
        // A client that wakes runs its next commands, which may add or cancel waiters.
        for (Waiter waiter : List.copyOf(waiting)) {
            if (waiter.isSatisfied.getAsBoolean() && waiting.remove(waiter)) {
                waiter.wake.run();
            }
        }
    }
}
