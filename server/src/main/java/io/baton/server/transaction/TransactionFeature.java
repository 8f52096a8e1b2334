package io.baton.server.transaction;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.SKIP_SLOWLOG;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.RO;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.CallInterceptor;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Gate;
import io.baton.server.command.KeySpec;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.command.Permissions;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Keyspace;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code MULTI}, {@code EXEC} and {@code WATCH}. */
public final class TransactionFeature implements Feature, CallInterceptor {
    private static final Set<String> NEVER_QUEUED = Set.of("exec", "discard", "multi", "watch", "quit", "reset");

    private final CallRunner runner;
    private final Permissions permissions;
    private final Clients clients;
    private final CommandTable table;
    private final ClientSlot<Transaction> slot;
    private final Watches watches;
    private final LookupsBeforeExec lookups;

    public TransactionFeature(
            CallRunner runner,
            Permissions permissions,
            Keyspace keyspace,
            Clients clients,
            CommandTable table,
            LookupsBeforeExec lookups) {
        this.table = table;
        this.lookups = lookups;
        this.runner = runner;
        this.permissions = permissions;
        this.clients = clients;
        slot = clients.newSlot(Transaction.class);
        watches = new Watches(keyspace, clients);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands());
        node.addInterceptor(this);
        node.addInfo(Info.Section.CLIENTS, watches::addInfo);
        node.addGate(
                Gate.Stage.TRANSACTION,
                call -> call.client().is(ClientFlag.IN_MULTI) ? "ERR Command not allowed inside a transaction" : null);
        node.onClientReset(this::end);
        node.afterCommand("exec", call -> lookups.forget(call.client()));
    }

    private List<Command> commands() {
        return List.of(
                Command.named("multi")
                        .summary("Starts queueing commands for a transaction.")
                        .in(CommandFamily.TRANSACTIONS, "1.2.0")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
                        .runs(this::multi),
                Command.named("exec")
                        .summary("Runs the queued commands as one.")
                        .in(CommandFamily.TRANSACTIONS, "1.2.0")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, SKIP_SLOWLOG)
                        .runs(this::exec),
                Command.named("discard")
                        .summary("Drops the queued commands.")
                        .in(CommandFamily.TRANSACTIONS, "2.0.0")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
                        .runs(this::discard),
                Command.named("watch")
                        .summary("Makes the next transaction fail if any of the keys changes first.")
                        .in(CommandFamily.TRANSACTIONS, "2.2.0")
                        .syntax("key:key...")
                        .arity(-2)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
                        .keys(KeySpec.at(1, RO).toEnd())
                        .runs(this::watch),
                Command.named("unwatch")
                        .summary("Stops watching all keys.")
                        .in(CommandFamily.TRANSACTIONS, "2.2.0")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
                        .runs(this::unwatch));
    }

    public static boolean wouldQueue(Call call) {
        return call.client().is(ClientFlag.IN_MULTI)
                && !NEVER_QUEUED.contains(call.command().name());
    }

    /** Lets the gates judge an {@code EXEC} by what it would run. */
    @Override
    public void classify(Call call) {
        if (call.client().is(ClientFlag.IN_MULTI) && isExec(call.command())) {
            call.setFlags(requireNonNull(slot.get(call.client())).flagsOf(call.command()));
        }
    }

    /** Queues the call, unless it is one of the few that run at once even within a transaction. */
    @Override
    public boolean takeOver(Call call) {
        if (!wouldQueue(call)) {
            return call.client().is(ClientFlag.IN_MULTI) && isExec(call.command()) && lookups.putsOff(call);
        }
        lookups.onQueued(call);
        requireNonNull(slot.get(call.client())).add(call);
        call.reply().status("QUEUED");
        return true;
    }

    /** A refused command spoils the transaction, and a refused {@code EXEC} ends it.  */
    @Override
    public String onRefused(Client client, @Nullable Command command, String error) {
        if (command != null && isExec(command)) {
            end(client);
            return "EXECABORT Transaction discarded because of: "
                    + (error.startsWith("ERR ") ? error.substring(4) : error);
        }
        Transaction transaction = slot.get(client);
        if (transaction != null) {
            transaction.spoil();
        }
        return error;
    }

    private void multi(Call call) {
        if (call.client().is(ClientFlag.IN_MULTI)) {
            throw CommandException.error("MULTI calls can not be nested");
        }
        lookups.forget(call.client());
        slot.getOrCreate(
                call.client(),
                () -> new Transaction(call.client(), clients.outbox().pool()));
        call.client().set(ClientFlag.IN_MULTI, true);
        call.reply().ok();
    }

    private void exec(Call call) {
        Client client = call.client();
        Transaction transaction = slot.remove(client);
        if (transaction == null) {
            throw CommandException.error("EXEC without MULTI");
        }
        boolean broken = watches.isBroken(client);
        int size = client.profile().queuedCommands;
        end(client);
        try {
            if (transaction.isSpoiled()) {
                throw new CommandException("EXECABORT Transaction discarded because of previous errors.");
            }
            if (broken) {
                call.reply().nilArray();
            } else {
                call.replicateNothing();
                call.reply().array(size);
                runAll(transaction, client, call.reply());
            }
        } finally {
            transaction.free();
        }
    }

    private void runAll(Transaction transaction, Client client, RespWriter reply) {
        Request queued = transaction.next();
        while (queued != null && !client.is(ClientFlag.HALTED)) {
            runIfStillAllowed(runner.prepare(client, requireNonNull(table.find(queued)), queued, reply));
            queued = transaction.next();
        }
    }

    private void runIfStillAllowed(Call queued) {
        String refusal = permissions.refusalAtExec(queued);
        if (refusal == null) {
            runner.run(queued);
        } else {
            clients.errors().write(queued.client(), queued.reply(), refusal);
        }
    }

    private void discard(Call call) {
        if (!call.client().is(ClientFlag.IN_MULTI)) {
            throw CommandException.error("DISCARD without MULTI");
        }
        end(call.client());
        call.reply().ok();
    }

    private void watch(Call call) {
        if (call.client().is(ClientFlag.IN_MULTI)) {
            throw CommandException.error("WATCH inside MULTI is not allowed");
        }
        for (int i = 1; i < call.size(); i++) {
            watches.watch(call.client(), call.argument(i));
        }
        call.reply().ok();
    }

    private void unwatch(Call call) {
        watches.unwatchAll(call.client());
        call.reply().ok();
    }

    private void end(Client client) {
        Transaction dropped = slot.remove(client);
        if (dropped != null) {
            dropped.free();
        }
        client.set(ClientFlag.IN_MULTI, false);
        client.profile().queuedCommands = 0;
        client.profile().queuedBytes = 0;
        watches.unwatchAll(client);
    }

    private static boolean isExec(Command command) {
        return command.name().equals("exec");
    }
}
