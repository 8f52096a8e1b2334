package io.baton.server.command;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Requests;
import io.baton.server.client.Outbox;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import java.util.Arrays;

/**
 * Sends each effect once to every sink. Those between two {@link #commit}s go as one transaction, so the latest is kept
 * back until it is known whether another follows.
 */
public final class Effects implements KeyObserver {
    public static final Bytes MULTI = Requests.encode("MULTI");
    public static final Bytes EXEC = Requests.encode("EXEC");

    /** Which sinks an effect is for. The ordinals are bit sets. */
    public enum Reach {
        NOWHERE,
        AOF,
        REPLICAS,
        EVERYWHERE;

        private Reach within(Reach limit) {
            return limit == EVERYWHERE ? this : values()[ordinal() & limit.ordinal()];
        }

        private boolean includes(EffectSink sink) {
            return this == EVERYWHERE || this == (sink.carriesMessages() ? REPLICAS : AOF);
        }
    }

    private final Effect effect = new Effect();
    private final Effect unsent = new Effect();
    private final Outbox outbox;
    private EffectSink[] sinks = {};
    private Reach limit = Reach.EVERYWHERE;
    private boolean pending;
    private boolean inTransaction;
    private boolean muted;
    private boolean separately;

    public Effects(Outbox outbox) {
        this.outbox = outbox;
    }

    public void addSink(EffectSink sink) {
        sinks = Arrays.copyOf(sinks, sinks.length + 1);
        sinks[sinks.length - 1] = sink;
    }

    /** While muted, effects go nowhere: the sinks have them already. Not for use within a command. */
    public void mute(boolean on) {
        muted = on;
    }

    /** Starts an effect, whose arguments the caller adds at once. */
    public Effect begin(int database, String command) {
        return start(database, limit).with(command);
    }

    /** Narrows where effects go, expiries excepted, until it is called again. For {@code redis.set_repl}. */
    public void confineTo(Reach reach) {
        limit = reach;
    }

    /** Ends what belongs together. The runner does so after each command; so must whoever changes the sinks' state within one. */
    public void commit() {
        separately = false;
        if (!pending) {
            return;
        }
        pending = false;
        send(effect.encoded(), effect.reach);
        if (inTransaction) {
            inTransaction = false;
            send(EXEC, Reach.EVERYWHERE);
        }
        effect.shrink();
        outbox.scheduleFlush();
    }

    /** Replicas and the AOF never act on the time themselves. */
    @Override
    public void onExpired(Entry entry) {
        start(entry.database().number(), Reach.EVERYWHERE).with("DEL").with(entry.key());
    }

    /** Until the next commit, effects form no transaction. */
    void sendSeparately() {
        separately = true;
    }

    void add(int database, Request request, Reach reach) {
        start(database, reach.within(limit)).withWords(request, 0);
    }

    private Effect start(int database, Reach reach) {
        if (reach == Reach.NOWHERE) {
            return unsent.start(false, database, reach);
        }
        if (pending) {
            if (!inTransaction && !separately) {
                inTransaction = true;
                send(MULTI, Reach.EVERYWHERE);
            }
            send(effect.encoded(), effect.reach);
        }
        pending = inTransaction || (!muted && isAnyListening());
        return effect.start(pending, database, reach);
    }

    private boolean isAnyListening() {
        for (EffectSink sink : sinks) {
            if (sink.isListening()) {
                return true;
            }
        }
        return false;
    }

    private void send(Bytes command, Reach reach) {
        for (EffectSink sink : sinks) {
            if (sink.isListening() && reach.includes(sink)) {
                sink.append(effect.database, command);
            }
        }
    }
}
