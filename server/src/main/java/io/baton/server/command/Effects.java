package io.baton.server.command;

import io.baton.protocol.Bytes;
import io.baton.protocol.MemoryBlock;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Requests;
import io.baton.server.client.Outbox;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Sends each effect once to every sink. Those between two {@link #commit}s go as one transaction, so the latest is kept
 * back until it is known whether another follows.
 */
public final class Effects implements KeyObserver {
    public static final Bytes MULTI = Requests.encode("MULTI");
    public static final Bytes EXEC = Requests.encode("EXEC");

    private static final long CHECK_EVERY_BYTES = 1 << 20;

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

    private final Effect effect;
    private final Effect unsent;
    private final Outbox outbox;
    private EffectSink[] sinks = {};
    private Reach limit = Reach.EVERYWHERE;
    private Consumer<String> onLost = reason -> {};
    private BooleanSupplier hasRoom = () -> true;
    private long uncheckedBytes;
    private boolean pending;
    private boolean inTransaction;
    private boolean muted;
    private boolean separately;

    public Effects(Outbox outbox) {
        this.outbox = outbox;
        effect = new Effect(this::allocate);
        unsent = new Effect(this::allocate);
    }

    public void addSink(EffectSink sink) {
        sinks = Arrays.copyOf(sinks, sinks.length + 1);
        sinks[sinks.length - 1] = sink;
    }

    /** How many copies of a write are held for a moment on its way to the sinks. */
    public int copiesOfEachWrite() {
        int listening =
                (int) Arrays.stream(sinks).filter(EffectSink::isListening).count();
        return listening == 0 ? 0 : 1 + listening;
    }

    /** The listener hears if a write cannot reach the sinks, after which they get nothing more. */
    public void whenLost(Consumer<String> listener) {
        onLost = listener;
    }

    /** Writes are {@linkplain #whenLost lost} once the condition fails, as when one script outwrites the memory. */
    public void requireRoom(BooleanSupplier condition) {
        hasRoom = condition;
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

    @Override
    public void onFieldsExpired(Entry entry, List<Bytes> fields, boolean wereLast) {
        if (fields.isEmpty()) {
            onExpired(entry);
        } else {
            fields.forEach(start(entry.database().number(), Reach.EVERYWHERE)
                    .with("HDEL")
                    .with(entry.key())::with);
        }
    }

    void admitFieldExpiry(boolean isReplayed) {
        for (EffectSink sink : sinks) {
            sink.beforeFieldExpiry(isReplayed);
        }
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
        uncheckedBytes += command.length();
        if (uncheckedBytes > CHECK_EVERY_BYTES) {
            uncheckedBytes = 0;
            if (!hasRoom.getAsBoolean()) {
                throw lose(new OutOfMemoryError("the container is full"));
            }
        }
        try {
            for (EffectSink sink : sinks) {
                if (sink.isListening() && reach.includes(sink)) {
                    sink.append(effect.database, command);
                }
            }
        } catch (OutOfMemoryError exhausted) {
            throw lose(exhausted);
        }
    }

    private MemoryBlock allocate(int bytes) {
        try {
            return outbox.pool().blocks().allocate(bytes);
        } catch (OutOfMemoryError exhausted) {
            throw lose(exhausted);
        }
    }

    private OutOfMemoryError lose(OutOfMemoryError exhausted) {
        sinks = new EffectSink[0];
        onLost.accept("No memory is left to pass a write on to the replicas or the append-only file. Exiting.");
        return exhausted;
    }
}
