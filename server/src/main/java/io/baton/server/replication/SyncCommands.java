package io.baton.server.replication;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;
import static io.baton.server.command.CommandFlag.NO_MULTI;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.ReplicaHandshake;
import io.baton.replication.Replication;
import io.baton.replication.durable.Durability;
import io.baton.replication.guard.Guards;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientSlot;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import java.util.List;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands with which a client becomes a replica. */
final class SyncCommands {
    private static final Logger LOG = LoggerFactory.getLogger(SyncCommands.class);

    private final ReplicationContext server;
    private final Replication replication;
    private final Guards guards;
    private final Durability durability;
    private final ClientSlot<ReplicaHandshake> handshakes;

    SyncCommands(
            ReplicationContext server,
            Replication replication,
            Guards guards,
            Durability durability,
            ClientSlot<ReplicaHandshake> handshakes) {
        this.server = server;
        this.replication = replication;
        this.guards = guards;
        this.durability = durability;
        this.handshakes = handshakes;
    }

    List<Command> commands() {
        return List.of(
                Command.named("replconf")
                        .summary("Lets a replica describe itself to its master.")
                        .in(CommandFamily.SERVER, "3.0.0")
                        .internal()
                        .arity(-1)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE, ALLOW_BUSY)
                        .runs(RefusalReplies.replied(this::replconf)),
                Command.named("psync")
                        .summary("Asks for the stream from an offset, or else for a snapshot first.")
                        .in(CommandFamily.SERVER, "2.8.0")
                        .syntax("replicationid offset:int")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                        .runs(RefusalReplies.replied(this::psync)),
                Command.named("sync")
                        .summary("Asks for a snapshot, and the stream after it.")
                        .in(CommandFamily.SERVER, "1.0.0")
                        .arity(1)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                        .runs(RefusalReplies.replied(this::sync)));
    }

    private void replconf(Call call) {
        if (call.size() % 2 == 0) {
            throw CommandException.syntax();
        }
        String status = "OK";
        for (int at = 1; at < call.size(); at += 2) {
            if (call.is(at, "ack") || call.is(at, "getack")) {
                // These belong to a replication link, where nothing is answered. EXEC needs an element all the same.
                if (call.isNested()) {
                    call.reply().nil();
                }
                return;
            }
            if (call.is(at, ServerCard.REFUSAL_OPTION)) {
                passOnCard(call, call.text(at + 1), guards::onRefusedBy);
            } else if (call.is(at, ServerCard.MOVE_OPTION)) {
                passOnCard(call, call.text(at + 1), guards::onMoved);
            } else {
                handshake(call).accept(call.argument(at), call.argument(at + 1));
            }
            if (call.is(at, "capa") && call.is(at + 1, ServerCard.CAPABILITY)) {
                status = guards.ownCard().asStatus();
            }
        }
        call.reply().status(status);
    }

    private void passOnCard(Call call, String text, BiConsumer<Address, ServerCard> to) {
        ServerCard card = ServerCard.parse(text);
        Address replica = handshake(call).address(call.client().remoteAddress());
        if (card == null || !Hosts.canBeDialed(replica) || call.isNested()) {
            throw CommandException.syntax();
        }
        to.accept(replica, card);
    }

    private void psync(Call call) {
        String id = call.text(1);
        long offset = call.integer(2);
        if (call.is(3, "failover")) {
            replication.takeOverFrom(id);
            LOG.info(
                    "MASTER MODE enabled (failover request from '{}')",
                    call.client().describe());
        }
        serve(call, id, offset, (link, handshake) -> replication.psync(link, handshake, id, offset));
    }

    private void sync(Call call) {
        serve(call, "?", -1, replication::sync);
    }

    private void serve(Call call, String id, long offset, BiConsumer<Link, ReplicaHandshake> start) {
        Client client = call.client();
        ReplicaHandshake handshake = handshake(call);
        if (client.is(ClientFlag.REPLAYS) || client.is(ClientFlag.MONITOR)) {
            throw CommandException.error("SYNC and PSYNC are invalid on this connection");
        }
        replication.checkCanServe(handshake);
        if (!durability.admitsSync() && !call.is(3, "failover")) {
            throw new CommandException("NOMASTERLINK Can't SYNC until the members have elected this master");
        }
        if (!guards.admitsSync(handshake.address(client.remoteAddress()), id, offset - 1)) {
            // Of the errors after which Redis's replicas wait and try again, this is the nearest.
            throw new CommandException(
                    "NOMASTERLINK Can't SYNC until this restarted master is sure to have lost no data");
        }
        ReplicaConnection.takeOver(client, server.loop(), replication, link -> start.accept(link, handshake));
    }

    private ReplicaHandshake handshake(Call call) {
        return handshakes.getOrCreate(call.client(), ReplicaHandshake::new);
    }
}
