package io.baton.server.transaction;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.NameRegistry;

/** Which clients watch which keys. A change marks the watchers, and their next {@code EXEC} fails. */
final class Watches implements KeyObserver {
    private final Keyspace keyspace;
    private final Clients clients;
    /** Each client is two holders: of the keys that were there when it watched them, and of those that were not. */
    private final NameRegistry keys;

    Watches(Keyspace keyspace, Clients clients) {
        this.keyspace = keyspace;
        this.clients = clients;
        keys = keyspace.newRegistry();
    }

    void watch(Client client, Bytes name) {
        keyspace.observe(this);
        long id = keys.find(client.database(), name);
        boolean isWatched = id != NameRegistry.NONE
                && (keys.holds(holder(client, true), id) || keys.holds(holder(client, false), id));
        if (!isWatched && client.charge(costOf(name))) {
            Database database = keyspace.database(client.database());
            Entry entry = database.stored(name);
            keys.add(client.database(), name, holder(client, entry != null && !database.hasExpired(entry)));
            keyspace.end();
        }
    }

    void addInfo(Info.Fields fields) {
        long watching = keys.isEmpty()
                ? 0
                : clients.all().stream()
                        .filter(client ->
                                keys.nameCountOf(holder(client, true)) + keys.nameCountOf(holder(client, false)) > 0)
                        .count();
        fields.add("watching_clients", watching).add("total_watched_keys", keys.nameCount());
    }

    void unwatchAll(Client client) {
        client.set(ClientFlag.WATCHED_KEY_CHANGED, false);
        if (!keys.isEmpty()) {
            removeAll(client, holder(client, true));
            removeAll(client, holder(client, false));
        }
    }

    /** Whether a watched key has changed, or has expired without being deleted yet. */
    boolean isBroken(Client client) {
        long id = keys.nextNameOf(holder(client, true), NameRegistry.NONE);
        while (id != NameRegistry.NONE && !isExpired(id)) {
            id = keys.nextNameOf(holder(client, true), id);
        }
        return id != NameRegistry.NONE || client.is(ClientFlag.WATCHED_KEY_CHANGED);
    }

    @Override
    public void onChange(Entry entry) {
        if (!keys.isEmpty()) {
            mark(keys.find(entry.database().number(), entry.key()), false);
        }
    }

    /** A key that had expired before it was watched changes nothing by going. */
    @Override
    public void onExpired(Entry entry) {
        if (!keys.isEmpty()) {
            mark(keys.find(entry.database().number(), entry.key()), true);
        }
    }

    @Override
    public void onExchange(Database database) {
        for (long id = keys.nextName(NameRegistry.NONE); id != NameRegistry.NONE; id = keys.nextName(id)) {
            if (keys.space(id) == database.number() && database.stored(keys.name(id)) != null) {
                mark(id, isExpired(id));
            }
        }
    }

    private void removeAll(Client client, long holder) {
        for (long id = keys.nextNameOf(holder, NameRegistry.NONE);
                id != NameRegistry.NONE;
                id = keys.nextNameOf(holder, id)) {
            client.refund(costOf(keys.name(id)));
            keys.remove(id, holder);
        }
    }

    private void mark(long id, boolean onlyIfItExisted) {
        if (id == NameRegistry.NONE) {
            return;
        }
        keys.forEachHolder(id, holder -> {
            Client client = clients.find(holder / 2);
            if (client != null && (!onlyIfItExisted || holder == holder(client, true))) {
                client.set(ClientFlag.WATCHED_KEY_CHANGED, true);
            }
        });
    }

    private boolean isExpired(long id) {
        Database database = keyspace.database(keys.space(id));
        Entry entry = database.stored(keys.name(id));
        return entry != null && database.hasExpired(entry);
    }

    private static long holder(Client client, boolean keyExisted) {
        return 2 * client.id() + (keyExisted ? 1 : 0);
    }

    private static long costOf(Bytes name) {
        return (long) NameRegistry.BYTES_PER_INTEREST + name.length();
    }
}
