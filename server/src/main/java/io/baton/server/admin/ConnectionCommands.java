package io.baton.server.admin;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_AUTH;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.acl.Authentication;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.NodeRole;
import io.baton.server.node.RunIdentity;
import java.util.List;

/** Runs {@code HELLO}, {@code PING}, {@code QUIT} and the other commands about the connection itself. */
final class ConnectionCommands {
    private final Clock clock;
    private final Clients clients;
    private final Authentication authentication;
    private final RunIdentity identity;
    private final NodeRole role;

    ConnectionCommands(
            Clients clients, Authentication authentication, RunIdentity identity, NodeRole role, Clock clock) {
        this.clock = clock;
        this.clients = clients;
        this.authentication = authentication;
        this.identity = identity;
        this.role = role;
    }

    /** What both a data server and a sentinel offer. */
    List<Command> common() {
        return List.of(
                Command.named("hello")
                        .summary("Chooses the protocol, may authenticate, and describes the node.")
                        .in(CommandFamily.CONNECTION, "6.0.0")
                        .syntax(
                                "[arguments(protover:int [AUTH=username_password(username password)] [SETNAME=clientname])]")
                        .arity(-1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                        .runs(this::hello),
                Command.named("ping")
                        .summary("Answers PONG, or repeats the message.")
                        .in(CommandFamily.CONNECTION, "1.0.0")
                        .syntax("[message]")
                        .arity(-1)
                        .flags(FAST, CommandFlag.HEALTH_CHECK)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(ConnectionCommands::ping),
                Command.named("quit")
                        .summary("Closes the connection.")
                        .in(CommandFamily.CONNECTION, "1.0.0")
                        .arity(-1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                        .runs(ConnectionCommands::quit));
    }

    List<Command> forDataServer() {
        return List.of(
                Command.named("echo")
                        .summary("Repeats the message.")
                        .in(CommandFamily.CONNECTION, "1.0.0")
                        .syntax("message")
                        .arity(2)
                        .flags(LOADING, STALE, FAST)
                        .runs(call -> call.reply().bulk(call.argument(1))),
                Command.named("reset")
                        .summary("Makes the connection what a new one is.")
                        .in(CommandFamily.CONNECTION, "6.2.0")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                        .runs(this::reset),
                Command.named("time")
                        .summary("Returns the node's time, in seconds and microseconds.")
                        .in(CommandFamily.SERVER, "2.6.0")
                        .arity(1)
                        .flags(LOADING, STALE, FAST)
                        .tips("nondeterministic_output")
                        .runs(this::time));
    }

    private void hello(Call call) {
        Client client = call.client();
        long version = call.size() == 1 ? 0 : call.integer(1, "Protocol version is not an integer or out of range");
        if (call.size() > 1 && version != 2 && version != 3) {
            throw new CommandException("NOPROTO unsupported protocol version");
        }
        int credentials = 0;
        String name = client.profile().name;
        int at = 2;
        while (at < call.size()) {
            if (call.is(at, "auth") && at + 2 < call.size()) {
                credentials = at + 1;
                at += 3;
            } else if (call.is(at, "setname") && at + 1 < call.size()) {
                name = ClientCommands.checkedName(call.argument(at + 1));
                at += 2;
            } else {
                throw CommandException.error(
                        "Syntax error in HELLO option '" + CommandException.excerpt(call.argument(at)) + "'");
            }
        }
        if (credentials > 0) {
            authentication.authenticate(call, call.argument(credentials), call.argument(credentials + 1));
        }
        if (!authentication.isAuthenticated(client)) {
            throw new CommandException(
                    "NOAUTH HELLO must be called with the client already authenticated, otherwise the"
                            + " HELLO AUTH <user> <pass> option can be used to authenticate the client and select the RESP protocol"
                            + " version at the same time");
        }
        client.profile().name = name;
        if (version != 0) {
            client.useResp3(version == 3);
        }
        describeNode(call.reply(), client);
    }

    private void describeNode(RespWriter reply, Client client) {
        reply.map(identity.isSentinel() ? 6 : 7);
        reply.bulk("server")
                .bulk("redis")
                .bulk("version")
                .bulk(identity.compatibility().version());
        reply.bulk("proto").integer(client.speaksResp3() ? 3 : 2).bulk("id").integer(client.id());
        reply.bulk("mode").bulk(identity.mode());
        if (!identity.isSentinel()) {
            reply.bulk("role").bulk(role.isReplica() ? "replica" : "master");
        }
        reply.bulk("modules").array(0);
    }

    private static void ping(Call call) {
        if (call.size() > 2) {
            throw CommandException.wrongArity("ping");
        }
        if (call.client().is(ClientFlag.SUBSCRIBER) && !call.client().speaksResp3()) {
            call.reply().array(2).bulk("pong").bulk(call.size() == 1 ? Bytes.EMPTY : call.argument(1));
        } else if (call.size() == 1) {
            call.reply().status("PONG");
        } else {
            call.reply().bulk(call.argument(1));
        }
    }

    private static void quit(Call call) {
        call.reply().ok();
        call.client().closeAfterReply();
    }

    private void reset(Call call) {
        Client client = call.client();
        if (client.is(ClientFlag.REPLAYS)) {
            throw CommandException.error("can only reset normal client connections");
        }
        clients.reset(client);
        authentication.logOut(client);
        client.select(0);
        client.useResp3(false);
        client.profile().name = "";
        List.of(ClientFlag.REPLIES_OFF, ClientFlag.NO_EVICT, ClientFlag.NO_TOUCH, ClientFlag.IMPORT_SOURCE)
                .forEach(flag -> client.set(flag, false));
        client.reply().status("RESET");
    }

    private void time(Call call) {
        long nowMicros = clock.wallMicros();
        call.reply().array(2).bulk(nowMicros / 1_000_000).bulk(nowMicros % 1_000_000);
    }
}
