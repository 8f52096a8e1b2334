package io.baton.server.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.resp.Request;
import io.baton.replication.guard.Guards;
import io.baton.server.client.Client;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Effects;
import io.baton.server.command.Permissions;
import io.baton.server.node.Inboxes;
import java.util.List;

/** Takes the hellos that sentinels publish on this server to its guards. */
final class HelloInbox implements Inboxes.Inbox {

    private final Guards guards;
    private final Effects effects;
    private final Permissions permissions;
    private final List<Command> roleChanges;
    private final SentinelClients sentinels;

    HelloInbox(
            Guards guards,
            Effects effects,
            Permissions permissions,
            List<Command> roleCommands,
            SentinelClients sentinels) {
        this.sentinels = sentinels;
        this.guards = guards;
        this.effects = effects;
        this.permissions = permissions;
        roleChanges = roleCommands.stream()
                .filter(command ->
                        command.name().equals("slaveof") || command.name().equals("replicaof"))
                .toList();
    }

    static boolean isHello(Call call) {
        return call.has(CommandFlag.PUBSUB) && call.command().name().equals("publish") && call.is(1, Hello.CHANNEL);
    }

    @Override
    public void receive(Call call, Bytes message) {
        if (!mayChangeRole(call.client())) {
            return;
        }
        if (!call.isNested()) {
            // The hello belongs to the stream of the role in which it came, and it may end that role.
            effects.commit();
        }
        sentinels.onHelloFrom(call.client());
        guards.onHello(message.toString(), call.client().localAddress());
    }

    /** A hello can demote this server and have it send its password elsewhere, which the right to publish does not cover. */
    private boolean mayChangeRole(Client client) {
        return roleChanges.stream()
                .anyMatch(command -> permissions.allows(client, command, Request.of(command.name(), "NO", "ONE")));
    }
}
