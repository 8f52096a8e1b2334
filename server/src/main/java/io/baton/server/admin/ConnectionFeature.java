package io.baton.server.admin;

import io.baton.platform.Clock;
import io.baton.server.acl.Authentication;
import io.baton.server.client.Clients;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Gate;
import io.baton.server.command.NodeRole;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.RunIdentity;
import java.util.List;

/** What a client does with its connection: {@code HELLO}, {@code PING}, {@code CLIENT} and their kin. */
public final class ConnectionFeature implements Feature {
    public static final List<Option<?>> OPTIONS =
            List.of(ProtectionLevel.CONFIGS, ProtectionLevel.DEBUG, ProtectionLevel.MODULES);

    private static final long SWEEP_PERIOD_MILLIS = 1000;

    private final Config config;
    private final Clients clients;
    private final RunIdentity identity;
    private final ConnectionCommands connectionCommands;
    private final ClientCommands clientCommands;

    public ConnectionFeature(
            Config config,
            Clock clock,
            Clients clients,
            Authentication authentication,
            RunIdentity identity,
            NodeRole role,
            ClientPause pause) {
        this.config = config;
        this.clients = clients;
        this.identity = identity;
        connectionCommands = new ConnectionCommands(clients, authentication, identity, role, clock);
        clientCommands = new ClientCommands(clients, new ClientFilters(authentication, clock), pause, role);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(connectionCommands.common());
        if (!identity.isSentinel()) {
            node.addCommands(connectionCommands.forDataServer());
        }
        node.addCommands(clientCommands.commands());

        node.addGate(Gate.Stage.PROTECTED, ProtectionLevel.gate(config));
        node.every(SWEEP_PERIOD_MILLIS, clients::sweep);
    }
}
