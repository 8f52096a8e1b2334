package io.baton.server.transaction;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import io.baton.store.keyspace.Keyspace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Which clients watch which keys. A change marks the watchers, and their next {@code EXEC} fails. */
final class Watches implements KeyObserver {
    private record Key(int database, Bytes name) {}

    /** Each watched key, and whether it was there then. If not, a key that has expired changes nothing. */
    private static final class Watched {
        final Map<Key, Boolean> existed = new HashMap<>();
    }

    private final Keyspace keyspace;
    private final ClientSlot<Watched> slot;
    private final Map<Key, Set<Client>> watchers = new HashMap<>();

    Watches(Keyspace keyspace, Clients clients) {
        this.keyspace = keyspace;
        this.slot = clients.newSlot(Watched.class);
    }

    void watch(Client client, Bytes name) {
        keyspace.observe(this);
        var key = new Key(client.database(), name.copy());
        slot.getOrCreate(client, Watched::new)
                .existed
                .putIfAbsent(key, keyspace.database(key.database()).stored(name) != null && !isExpired(key));
        watchers.computeIfAbsent(key, ignored -> new HashSet<>()).add(client);
    }

    void unwatchAll(Client client) {
        client.set(ClientFlag.WATCHED_KEY_CHANGED, false);
        Watched watched = slot.remove(client);
        if (watched != null) {
            for (Key key : watched.existed.keySet()) {
                watchers.computeIfPresent(
                        key, (ignored, others) -> others.remove(client) && others.isEmpty() ? null : others);
            }
        }
    }

    /** Whether a watched key has changed, or has expired without being deleted yet. */
    boolean isBroken(Client client) {
        Watched watched = slot.get(client);
        return client.is(ClientFlag.WATCHED_KEY_CHANGED)
                || (watched != null
                        && watched.existed.entrySet().stream()
                                .anyMatch(key -> key.getValue() && isExpired(key.getKey())));
    }

    @Override
    public void onChange(Entry entry) {
        if (!watchers.isEmpty()) {
            mark(keyOf(entry), false);
        }
    }

    @Override
    public void onExpired(Entry entry) {
        if (!watchers.isEmpty()) {
            mark(keyOf(entry), true);
        }
    }

    @Override
    public void onExchange(Database database) {
        for (Key key : watchers.keySet()) {
            if (key.database() == database.number() && database.stored(key.name()) != null) {
                mark(key, isExpired(key));
            }
        }
    }

    private void mark(Key key, boolean onlyIfItExisted) {
        for (Client client : watchers.getOrDefault(key, Set.of())) {
            if (!onlyIfItExisted || requireNonNull(slot.get(client)).existed.getOrDefault(key, false)) {
                client.set(ClientFlag.WATCHED_KEY_CHANGED, true);
            }
        }
    }

    private boolean isExpired(Key key) {
        Database database = keyspace.database(key.database());
        Entry entry = database.stored(key.name());
        return entry != null && database.hasExpired(entry);
    }

    private static Key keyOf(Entry entry) {
        return new Key(entry.database().number(), entry.key());
    }
}
