package io.baton.server.command;

import io.baton.protocol.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Passes keyspace events, such as {@code del} or {@code expired}, to those who listen. */
public final class KeyEvents {
    /** Hears of each event. The key is borrowed. */
    public interface Listener {
        void onKeyEvent(EventClass eventClass, String event, int database, Bytes key);

        /** Hears of an event that concerns some of a hash's fields. */
        default void onFieldEvent(String event, int database, Bytes key, Supplier<List<Bytes>> fields) {
            onKeyEvent(EventClass.HASH, event, database, key);
        }
    }

    private Listener[] listeners = {};

    public void add(Listener listener) {
        listeners = Arrays.copyOf(listeners, listeners.length + 1);
        listeners[listeners.length - 1] = listener;
    }

    public void publish(EventClass eventClass, String event, int database, Bytes key) {
        for (Listener listener : listeners) {
            listener.onKeyEvent(eventClass, event, database, key);
        }
    }

    public void publishFields(String event, int database, Bytes key, Supplier<List<Bytes>> fields) {
        for (Listener listener : listeners) {
            listener.onFieldEvent(event, database, key, fields);
        }
    }
}
