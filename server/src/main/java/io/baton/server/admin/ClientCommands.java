package io.baton.server.admin;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientWait;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.NodeRole;
import io.baton.server.command.Timeouts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs the subcommands of {@code CLIENT}, which list, name, pause and close connections. */
final class ClientCommands {
    private final Clients clients;
    private final ClientFilters filters;
    private final NodeRole role;
    private final ClientPause.Reason pause;

    ClientCommands(Clients clients, ClientFilters filters, ClientPause pause, NodeRole role) {
        this.filters = filters;
        this.role = role;
        this.clients = clients;
        this.pause = pause.newReason();
    }

    List<Command> commands() {
        return List.of(
                Command.named("client")
                        .summary("Inspects and manages connections.")
                        .in(CommandFamily.CONNECTION, "2.4.0")
                        .arity(-2)
                        .container(),
                Command.named("client|id")
                        .summary("Returns this connection's number.")
                        .in(CommandFamily.CONNECTION, "5.0.0")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(call -> call.reply().integer(call.client().id())),
                Command.named("client|info")
                        .summary("Describes this connection.")
                        .in(CommandFamily.CONNECTION, "6.2.0")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output")
                        .runs(call -> call.reply().verbatim(call.client().describe() + "\n")),
                Command.named("client|list")
                        .summary("Describes all connections, or some.")
                        .in(CommandFamily.CONNECTION, "2.4.0")
                        .syntax(
                                "[TYPE=normal_master_replica_pubsub(NORMAL|MASTER|REPLICA|PUBSUB)] [ID=id(client-id:int...)]")
                        .arity(-2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output")
                        .runs(this::list),
                Command.named("client|kill")
                        .summary("Closes the connections that match.")
                        .in(CommandFamily.CONNECTION, "2.4.0")
                        .syntax(
                                "filter(ip:port|new-format([ID=client-id:int]|[TYPE=normal_master_slave_pubsub(NORMAL|MASTER|SLAVE|REPLICA|PUBSUB)]|[USER=username]|[ADDR=ip:port]|[LADDR=ip:port]|[SKIPME=yes/no]|[MAXAGE=maxage:int])...)")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::kill),
                Command.named("client|getname")
                        .summary("Returns this connection's name.")
                        .in(CommandFamily.CONNECTION, "2.6.9")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(ClientCommands::getName),
                Command.named("client|setname")
                        .summary("Names this connection.")
                        .in(CommandFamily.CONNECTION, "2.6.9")
                        .syntax("connection-name")
                        .arity(3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(ClientCommands::setName),
                Command.named("client|setinfo")
                        .summary("Records the client library's name or version.")
                        .in(CommandFamily.CONNECTION, "7.2.0")
                        .syntax("attribute(LIB-NAME=name|LIB-VER=version)")
                        .arity(4)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(ClientCommands::setInfo),
                Command.named("client|no-evict")
                        .summary("Exempts this connection from client eviction, or not.")
                        .in(CommandFamily.CONNECTION, "7.0.0")
                        .syntax("enabled(ON|OFF)")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(call -> toggle(call, ClientFlag.NO_EVICT)),
                Command.named("client|no-touch")
                        .summary("Keeps this connection's reads from counting as uses of keys, or not.")
                        .in(CommandFamily.CONNECTION, "7.2.0")
                        .syntax("enabled(ON|OFF)")
                        .arity(3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(call -> toggle(call, ClientFlag.NO_TOUCH)),
                Command.named("client|reply")
                        .summary("Turns this connection's replies on or off, or skips the next.")
                        .in(CommandFamily.CONNECTION, "3.2.0")
                        .syntax("on_off_skip(ON|OFF|SKIP)")
                        .arity(3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(ClientCommands::reply),
                Command.named("client|pause")
                        .summary("Holds back all commands, or writes, for a time.")
                        .in(CommandFamily.CONNECTION, "2.9.50")
                        .syntax("timeout:int [mode(WRITE|ALL)]")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::pause),
                Command.named("client|unpause")
                        .summary("Ends a pause early.")
                        .in(CommandFamily.CONNECTION, "6.2.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::unpause),
                Command.named("client|unblock")
                        .summary("Ends another connection's blocking command.")
                        .in(CommandFamily.CONNECTION, "5.0.0")
                        .syntax("client-id:int [timeout_error(TIMEOUT|ERROR)]")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::unblock),
                Command.named("client|capa")
                        .summary("Announces what this connection's client can do.")
                        .in(CommandFamily.CONNECTION, "8.0.0")
                        .syntax("capability...")
                        .arity(-3)
                        .flags(NOSCRIPT, LOADING, STALE, CommandFlag.ALLOW_BUSY)
                        .runs(ClientCommands::announce),
                Command.named("client|import-source")
                        .summary("In import-mode, lets this connection see expired keys, or not.")
                        .in(CommandFamily.CONNECTION, "8.1.0")
                        .syntax("enabled(ON|OFF)")
                        .arity(3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::markAsImportSource),
                Command.named("client|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.CONNECTION, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    static String checkedName(Bytes name) {
        return printable(name, "Client names");
    }

    private void list(Call call) {
        List<Client> listed = new ArrayList<>();
        // Redis lists these in the order given, and takes any number for an id.
        if (call.size() > 3
                && call.is(2, "id")
                && IntStream.range(4, call.size())
                        .allMatch(i -> Decimal.isInteger(call.argument(i)) || i + 1 == call.size())) {
            for (int i = 3; i < call.size(); i++) {
                Optional.ofNullable(clients.find(call.integer(i, "Invalid client ID")))
                        .ifPresent(listed::add);
            }
        } else {
            listed.addAll(
                    clients.all().stream().filter(filters.read(call, false)).toList());
        }
        call.reply()
                .verbatim(
                        listed.stream().map(client -> client.describe() + "\n").collect(Collectors.joining()));
    }

    private void kill(Call call) {
        boolean oldForm = call.size() == 3;
        Predicate<Client> filter =
                oldForm ? client -> client.remoteAddress().toString().equals(call.text(2)) : filters.read(call, true);
        List<Client> victims = clients.all().stream().filter(filter).toList();
        if (oldForm && victims.isEmpty()) {
            throw CommandException.error("No such client");
        }
        if (oldForm) {
            call.reply().ok();
        } else {
            call.reply().integer(victims.size());
        }
        for (Client victim : victims) {
            if (victim == call.client()) {
                victim.closeAfterReply();
            } else {
                victim.kill();
            }
        }
    }

    private static void announce(Call call) {
        // Others are passed over, so that clients can announce what later servers know.
        if (IntStream.range(2, call.size()).anyMatch(i -> call.is(i, "redirect"))) {
            call.client().profile().capabilities = "r";
        }
        call.reply().ok();
    }

    private void markAsImportSource(Call call) {
        if (!role.isImporting() && !call.is(2, "off")) {
            throw CommandException.error("Server is not in import mode");
        }
        toggle(call, ClientFlag.IMPORT_SOURCE);
    }

    private static void getName(Call call) {
        String name = call.client().profile().name;
        call.reply().bulkOrNil(name.isEmpty() ? null : Bytes.of(name));
    }

    private static void setName(Call call) {
        call.client().profile().name = checkedName(call.argument(2));
        call.reply().ok();
    }

    private static void setInfo(Call call) {
        if (call.is(2, "lib-name")) {
            call.client().profile().libraryName = printable(call.argument(3), call.text(2));
        } else if (call.is(2, "lib-ver")) {
            call.client().profile().libraryVersion = printable(call.argument(3), call.text(2));
        } else {
            throw CommandException.error("Unrecognized option '" + CommandException.excerpt(call.argument(2)) + "'");
        }
        call.reply().ok();
    }

    private static void toggle(Call call, ClientFlag flag) {
        call.client().set(flag, choose(call, 2, "on", "off"));
        call.reply().ok();
    }

    private static void reply(Call call) {
        Client client = call.client();
        if (call.is(2, "skip")) {
            client.set(ClientFlag.SKIP_NEXT_REPLY, !client.is(ClientFlag.REPLIES_OFF));
        } else if (choose(call, 2, "on", "off")) {
            client.resumeReplies();
            client.reply().ok();
        } else {
            client.set(ClientFlag.REPLIES_OFF, true);
        }
    }

    private void pause(Call call) {
        if (call.size() > 4) {
            throw CommandException.badSubcommand(call);
        }
        if (call.size() == 4 && !call.is(3, "write") && !call.is(3, "all")) {
            throw CommandException.error("CLIENT PAUSE mode must be WRITE or ALL");
        }
        pause.impose(
                call.is(3, "write") ? ClientPause.Scope.WRITES : ClientPause.Scope.EVERYTHING,
                Timeouts.inMillis(call, 2));
        call.reply().ok();
    }

    private void unpause(Call call) {
        pause.lift();
        call.reply().ok();
    }

    private void unblock(Call call) {
        if (call.size() > 4) {
            throw CommandException.badSubcommand(call);
        }
        if (call.size() == 4 && !call.is(3, "timeout") && !call.is(3, "error")) {
            throw CommandException.error("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        Client target = clients.find(call.integer(2));
        ClientWait wait = target == null ? null : target.waitingFor();
        boolean interrupts = wait != null && wait.isInterruptible();
        if (target != null && interrupts && call.is(3, "error")) {
            clients.interrupt(target, "UNBLOCKED client unblocked via CLIENT UNBLOCK");
        } else if (target != null && interrupts) {
            target.timeOut();
        }
        call.reply().integer(interrupts);
    }

    static boolean choose(Call call, int index, String yes, String no) {
        if (!call.is(index, yes) && !call.is(index, no)) {
            throw CommandException.syntax();
        }
        return call.is(index, yes);
    }

    /** Refuses spaces and control characters, because the text will be one word of a {@code CLIENT LIST} line. */
    private static String printable(Bytes value, String what) {
        String text = value.toString();
        if (text.chars().anyMatch(character -> character < '!' || character > '~')) {
            throw CommandException.error(what + " cannot contain spaces, newlines or special characters.");
        }
        return text;
    }
}
