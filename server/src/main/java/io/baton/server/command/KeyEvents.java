package io.baton.server.command;

import io.baton.protocol.Bytes;
import java.util.Arrays;

/** Passes keyspace events, such as {@code del} or {@code expired}, to those who listen. */
public final class KeyEvents {
    /** Hears of each event. The key is borrowed. */
    public interface Listener {
        void onKeyEvent(EventClass eventClass, String event, int database, Bytes key);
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
}
