package io.baton.server.replication;

import io.baton.replication.RoleCause;
import io.baton.server.client.Client;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import java.util.regex.Pattern;

/** Tells a sentinel's connection from an operator's. A sentinel's order may be out of date, so it is not obeyed blindly. */
final class SentinelClients {
    private static final Pattern SENTINELS_NAME = Pattern.compile("sentinel-\\p{XDigit}{8}-\\w+");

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
        boolean isSentinel =
                saidHello.get(client) != null || SENTINELS_NAME.matcher(name).matches();
        return isSentinel ? RoleCause.SENTINEL : RoleCause.OPERATOR;
    }
}
