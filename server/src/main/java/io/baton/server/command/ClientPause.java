package io.baton.server.command;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientWait;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes clients' commands wait, for as long as any party has a reason. Meanwhile no key expires. */
public final class ClientPause {
    /** What is held back. */
    public enum Scope {
        /** No command, but only the server's own writes: expiry and eviction. */
        BACKGROUND,
        WRITES,
        EVERYTHING
    }

    private final Clock clock;
    private final List<Reason> reasons = new ArrayList<>();
    private final Set<Client> held = new LinkedHashSet<>();
    private @Nullable Scope scope;
    private Predicate<Call> exempt = call -> false;

    public ClientPause(Clock clock) {
        this.clock = clock;
    }

    /** One party's pause, which is independent of the others'. */
    public final class Reason {
        private @Nullable Scope wanted;
        private long endMillis;
        private Cancellable timer = Cancellable.NOTHING;

        private Reason() {}

        /** Pauses until {@link #lift}. */
        public void impose(Scope newScope) {
            timer.cancel();
            wanted = wanted == Scope.EVERYTHING ? wanted : newScope;
            update();
        }

        /** A pause that is on already is neither narrowed nor shortened. */
        public void impose(Scope newScope, long durationMillis) {
            impose(newScope);
            long nowMillis = clock.monotonicMillis();
            endMillis = Math.max(endMillis, nowMillis + Math.min(durationMillis, Long.MAX_VALUE / 2_000_000));
            timer = clock.schedule(endMillis - nowMillis, this::lift);
        }

        /** The held commands run later, not within this call. */
        public void lift() {
            timer.cancel();
            wanted = null;
            endMillis = 0;
            update();
        }

        public boolean isImposed() {
            return wanted != null;
        }
    }

    public Reason newReason() {
        var reason = new Reason();
        reasons.add(reason);
        return reason;
    }

    /** Lets these calls through a pause of writes. They must have no effect. */
    public void exempt(Predicate<Call> calls) {
        exempt = exempt.or(calls);
    }

    public boolean isOn() {
        return scope != null;
    }

    boolean wouldHold(Call call) {
        Client client = call.client();
        if (scope == null
                || scope == Scope.BACKGROUND
                || client.is(ClientFlag.REPLICA)
                || client.is(ClientFlag.REPLAYS)) {
            return false;
        }
        boolean mayHaveEffect = call.has(CommandFlag.WRITE) || call.has(CommandFlag.MAY_REPLICATE);
        return scope == Scope.EVERYTHING || (mayHaveEffect && !exempt.test(call));
    }

    /** Holds the call back if it has to wait, to be dispatched afresh afterwards. Returns whether it did. */
    boolean holds(Call call) {
        if (!wouldHold(call)) {
            return false;
        }
        Client client = call.client();
        held.add(client);
        client.retryLater(call.request());
        client.block(new Held(client), 0);
        return true;
    }

    private void update() {
        Scope before = scope;
        scope = reasons.stream()
                .map(reason -> reason.wanted)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .orElse(null);
        if (scope != before && scope != Scope.EVERYTHING) {
            List.copyOf(held).forEach(Client::unblock);
        }
    }

    private final class Held implements ClientWait {
        private final Client client;

        Held(Client client) {
            this.client = client;
        }

        @Override
        public void timeOut(RespWriter reply) {
            // It has no timeout, and the command is answered when it is run.
        }

        @Override
        public void end() {
            held.remove(client);
        }

        @Override
        public boolean isInterruptible() {
            return false;
        }
    }
}
