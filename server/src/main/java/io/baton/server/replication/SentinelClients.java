package io.baton.server.replication;

import io.baton.replication.RoleCause;
import io.baton.server.client.Client;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;

/** Tells a sentinel's connection from an operator's. A sentinel's order may be out of date, so it is not obeyed blindly. */
final class SentinelClients {
    private final ClientSlot<Boolean> saidHello;

    SentinelClients(Clients clients) {
        saidHello = clients.newSlot(Boolean.class);
    }

    void onHelloFrom(Client client) {
        saidHello.getOrCreate(client, () -> true);
    }

    /** Sentinels name their connections, unless an ACL forbids that. */
    RoleCause causeOfOrderFrom(Client client) {
        String name = client.profile().name;
        boolean isSentinel = saidHello.get(client) != null || (name.startsWith("sentinel-") && name.endsWith("-cmd"));
        return isSentinel ? RoleCause.SENTINEL : RoleCause.OPERATOR;
    }
}
