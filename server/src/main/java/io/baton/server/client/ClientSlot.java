package io.baton.server.client;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A place in every client where one feature keeps its state for that client. */
public final class ClientSlot<T> {
    private final int index;
    private final Class<T> type;

    ClientSlot(int index, Class<T> type) {
        this.index = index;
        this.type = type;
    }

    public @Nullable T get(Client client) {
        return type.cast(client.attachment(index));
    }

    public T getOrCreate(Client client, Supplier<T> create) {
        T state = get(client);
        if (state == null) {
            state = create.get();
            client.attach(index, state);
        }
        return state;
    }

    public @Nullable T remove(Client client) {
        T state = get(client);
        client.attach(index, null);
        return state;
    }
}
