package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.client.RequestHandler;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Expiry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Prefetch;
import io.baton.store.keyspace.Type;
import io.baton.store.type.InvalidValueException;
import io.baton.store.type.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a request through the table and the gates to its handler, and its effects on to the sinks. */
public final class Dispatcher implements RequestHandler {
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
    private static final String OUT_OF_MEMORY = "OOM command not allowed when the server has no memory left.";

    private final CommandTable table = new CommandTable();
    private final ErrorCounts errors = new ErrorCounts();
    private final Gates gates = new Gates();
    private final List<Call> callsByDepth = new ArrayList<>();
    private final Clock clock;
    private final Keyspace keyspace;
    private final Values values;
    private final KeyEvents keyEvents;
    private final Effects effects;
    private final ClientPause pause;
    private final Transactions transactions;
    private final KeyWaiters waiters;
    private CallObserver[] observers = {};
    private BooleanSupplier isReplica = () -> false;
    private @Nullable Permissions permissions;
    private @Nullable ScriptSupervisor supervisor;
    private @Nullable String lastError;
    private long commandsProcessed;
    private int depth;
    private boolean suspended;

    public Dispatcher(Clock clock, Clients clients, Keyspace keyspace, Values values, KeyEvents keyEvents) {
        this.clock = clock;
        this.keyspace = keyspace;
        this.values = values;
        this.keyEvents = keyEvents;
        effects = new Effects(clients.outbox());
        pause = new ClientPause(clock);
        transactions = new Transactions(this, keyspace, clients);
        waiters = new KeyWaiters(this);
        keyspace.observe(effects);
        add(Gate.Stage.TRANSACTION, Transactions::refuseIfNotAllowed);
    }

    public void add(Gate.Stage stage, Gate gate) {
        gates.add(stage, gate);
    }

    /** Has it hear of every command, if it does not yet. A feature that waits for its first use costs nothing until then. */
    public void observe(CallObserver observer) {
        if (!Arrays.asList(observers).contains(observer)) {
            observers = Arrays.copyOf(observers, observers.length + 1);
            observers[observers.length - 1] = observer;
        }
    }

    /** Must be called before the first command runs. */
    public void restrictWith(Permissions rights) {
        permissions = rights;
    }

    public Permissions permissions() {
        return requireNonNull(permissions);
    }

    public void superviseWith(ScriptSupervisor scripts) {
        supervisor = scripts;
    }

    /** Tells the dispatcher how to find out whether keys are this node's to expire. */
    public void followRole(BooleanSupplier replica) {
        isReplica = replica;
    }

    public boolean isReplica() {
        return isReplica.getAsBoolean();
    }

    @Override
    public void handle(Client client, Request request) {
        client.beginReply();
        CommandTable.Row row = table.find(request);
        if (row == null) {
            refuse(client, null, table.explainUnknown(request));
        } else {
            client.profile().lastCommand = row.command().name();
            admit(callFor(client, row, request, client.reply()));
        }
        if (!client.is(ClientFlag.SUSPENDED)) {
            conclude(client);
        }
    }

    @Override
    public void lookAhead(Client client, RequestDecoder decoder) {
        Prefetch keys = keyspace.database(client.database()).prefetch();
        decoder.preview(keys);
        keys.fetch();
    }

    /** What follows a client's command. A {@link ScriptSupervisor} calls this for one that was suspended. */
    public void conclude(Client client) {
        client.endReply();
        if (depth == 0 && !suspended) {
            waiters.serve();
        }
    }

    /**
     * Sets the running command aside, between two nested ones, and returns the way back to it. Meanwhile other commands
     * can be dispatched, but none may change data: the effects so far stay one open transaction.
     */
    public Runnable setAside() {
        List<Call> calls = List.copyOf(callsByDepth);
        int depthBefore = depth;
        long nowMillis = keyspace.nowMillis();
        if (!calls.get(0).client().is(ClientFlag.SUSPENDED)) {
            calls.get(0).keepRequest();
        }
        callsByDepth.clear();
        depth = 0;
        suspended = true;
        return () -> {
            callsByDepth.clear();
            callsByDepth.addAll(calls);
            depth = depthBefore;
            suspended = false;
            keyspace.begin(nowMillis, Expiry.HIDE);
        };
    }

    /** Whether a command is {@linkplain #setAside set aside}. */
    public boolean isSuspended() {
        return suspended;
    }

    /** The first refusal that the gates of these stages have for a call. */
    public @Nullable String refusalAt(List<Gate.Stage> stages, Call call) {
        for (int i = 0; i < stages.size(); i++) {
            String refusal = refusalAt(stages.get(i), call);
            if (refusal != null) {
                return refusal;
            }
        }
        return null;
    }

    public @Nullable String refusalAt(Gate.Stage stage, Call call) {
        return gates.at(stage).refusal(call);
    }

    /** Runs a command from the master or from a file. Returns the error that it met, or null. */
    public @Nullable String replay(Client client, Request request) {
        lastError = null;
        handle(client, request);
        return lastError;
    }

    @Override
    public void reject(Client client, String error) {
        writeError(client, client.reply(), error);
    }

    /** Runs a command within the current one, past the gates, with its reply going to the writer. */
    public void runNested(Client client, CommandTable.Row row, Request request, RespWriter reply) {
        execute(callFor(client, row, request, reply));
    }

    /** Runs a command within the current one if this gate lets it pass. Its errors are the outer command's to judge. */
    public void runNested(Client client, CommandTable.Row row, Request request, RespWriter reply, Gate gate) {
        Call call = callFor(client, row, request, reply);
        String refusal = gate.refusal(call);
        if (refusal == null) {
            execute(call);
        } else {
            row.statistics().rejected++;
            writeError(client, reply, refusal);
        }
        lastError = null;
    }

    /** Runs work on the keyspace that no client asked for. Each of its effects that should stand alone needs a commit. */
    public void runInBackground(Runnable work) {
        if (suspended) {
            clock.schedule(0, () -> runInBackground(work));
            return;
        }
        runBetweenCommands(() -> {
            work.run();
            return true;
        });
        waiters.serve();
    }

    /** The same for a gate, whose call is about to run: blocked clients are served after that. */
    public boolean runBetweenCommands(BooleanSupplier work) {
        Expiry unpaused = isReplica() ? Expiry.DELETE_LOCALLY : Expiry.DELETE;
        keyspace.begin(clock.wallMillis(), pause.isOn() ? Expiry.HIDE : unpaused);
        try {
            return work.getAsBoolean();
        } finally {
            keyspace.end();
            effects.commit();
        }
    }

    /** The client whose command is running, if any is. */
    public @Nullable Client currentClient() {
        return depth == 0 ? null : callsByDepth.get(0).client();
    }

    public CommandTable table() {
        return table;
    }

    public Effects effects() {
        return effects;
    }

    public ClientPause pause() {
        return pause;
    }

    public Transactions transactions() {
        return transactions;
    }

    public KeyWaiters waiters() {
        return waiters;
    }

    public ErrorCounts errors() {
        return errors;
    }

    public long commandsProcessed() {
        return commandsProcessed;
    }

    public void resetStatistics() {
        commandsProcessed = 0;
        errors.reset();
        for (CommandTable.Row row : table.allRows()) {
            CommandTable.Statistics statistics = row.statistics();
            statistics.calls = 0;
            statistics.nanos = 0;
            statistics.rejected = 0;
            statistics.failed = 0;
        }
    }

    /** Blocks the call's client, and returns the means to finish the command in a later turn, even if the client has gone. */
    public Consumer<Command.Handler> suspend(Call call) {
        Client client = call.client();
        CommandTable.Row row = call.row();
        Request request = call.request().copy();
        var reply = new LateReply(call);
        return rest -> whenNotSuspended(() -> {
            resume(client, row, request, rest);
            reply.send(written -> {});
            waiters.serve();
        });
    }

    /** Runs a command of a transaction, if its user still may. */
    void runQueued(Client client, Transaction.Queued queued, RespWriter reply) {
        Call call = callFor(client, queued.row(), queued.request(), reply);
        String refusal = permissions().refusalAtExec(call);
        if (refusal == null) {
            execute(call);
        } else {
            writeError(client, reply, refusal);
        }
    }

    /** Goes on with a command that had blocked. */
    void resume(Client client, CommandTable.Row row, Request request, Command.Handler rest) {
        Call call = callFor(client, row, request, client.reply());
        client.beginReply();
        invoke(call, rest, System.nanoTime());
        client.endReply();
    }

    void fail(Call call, String error) {
        call.row().statistics().failed++;
        writeError(call.client(), call.reply(), error);
    }

    Keyspace keyspace() {
        return keyspace;
    }

    Values values() {
        return values;
    }

    public KeyEvents keyEvents() {
        return keyEvents;
    }

    private void whenNotSuspended(Runnable work) {
        if (suspended) {
            // The loop holds timers back for as long as the suspension lasts.
            clock.schedule(0, work);
        } else {
            work.run();
        }
    }

    private void admit(Call call) {
        Client client = call.client();
        if (!call.command().acceptsWordCount(call.size())) {
            refuse(
                    client,
                    call.row(),
                    CommandException.wrongArity(call.command().name()).reply());
            return;
        }
        if (supervisor != null && call.command().docs().group() == CommandFamily.SCRIPTING) {
            supervisor.classify(call);
        }
        boolean inTransaction = client.is(ClientFlag.IN_MULTI);
        if (inTransaction) {
            transactions.inheritFlags(call);
        }
        // Making room would take keys from under a suspended command.
        String refusal = client.is(ClientFlag.REPLAYS) ? null : gates.firstRefusal(call, !suspended);
        if (refusal != null) {
            refuse(client, call.row(), refusal);
        } else if (!pause.holds(call) && !(inTransaction && transactions.queue(call))) {
            if (call.has(CommandFlag.SUSPENDABLE)) {
                requireNonNull(supervisor).carry(call, () -> execute(call));
            } else {
                execute(call);
            }
        }
    }

    private void refuse(Client client, CommandTable.@Nullable Row row, String error) {
        if (row != null) {
            row.statistics().rejected++;
        }
        reject(client, transactions.refuse(client, row == null ? null : row.command(), error));
    }

    private void execute(Call call) {
        for (CallObserver observer : observers) {
            observer.beforeCall(call);
        }
        long startNanos = System.nanoTime();
        invoke(call, requireNonNull(call.command().handler()), startNanos);
        call.setDuration(System.nanoTime() - startNanos);
        call.row().statistics().calls++;
        call.row().statistics().nanos += call.durationNanos();
        commandsProcessed++;
        for (CallObserver observer : observers) {
            observer.afterCall(call);
        }
        call.row().afterCall(call);
    }

    private void invoke(Call call, Command.Handler handler, long startNanos) {
        Client client = call.client();
        boolean writes = call.command().has(CommandFlag.WRITE);
        keyspace.begin(depth == 0 ? clock.wallMillisAt(startNanos) : keyspace.nowMillis(), expiryFor(client, writes));
        keyspace.countLookups(!writes);
        keyspace.touchKeys(!client.is(ClientFlag.NO_TOUCH));
        long changesBefore = keyspace.changes();
        depth++;
        try {
            handler.run(call);
        } catch (CommandException | InvalidValueException refusal) {
            fail(call, requireNonNull(refusal.getMessage()));
        } catch (RuntimeException | OutOfMemoryError failure) {
            abandon(call, failure);
        } finally {
            depth--;
        }
        if (writes && keyspace.changes() != changesBefore && !call.replicatesItself()) {
            call.replicateVerbatim();
        }
        keyspace.end();
        if (depth == 0 && !suspended) {
            effects.commit();
        }
    }

    /** Part of a reply may be written already, so the connection cannot go on. */
    private void abandon(Call call, Throwable failure) {
        boolean outOfMemory = failure instanceof OutOfMemoryError;
        if (outOfMemory) {
            LOG.warn("No memory was left to run '{}'", call.command().name());
        } else {
            LOG.error("Unexpected failure in '{}'", call.command().name(), failure);
        }
        deleteUnfilledKeys(call);
        fail(call, outOfMemory ? OUT_OF_MEMORY : "ERR internal error; see the server's log");
        call.client().closeAfterReply();
    }

    /** The command may have created a collection and failed to fill it. */
    private void deleteUnfilledKeys(Call call) {
        for (KeySpec.Use use :
                Objects.requireNonNullElse(call.command().keysOf(call.request()), List.<KeySpec.Use>of())) {
            Entry entry = call.database().stored(call.argument(use.index()));
            if (entry != null
                    && entry.type() != Type.STRING
                    && entry.type() != Type.STREAM
                    && values.collection(entry).isEmpty()) {
                call.database().delete(entry);
            }
        }
    }

    private Expiry expiryFor(Client client, boolean writes) {
        if (client.is(ClientFlag.REPLAYS)) {
            return Expiry.IGNORE;
        }
        if (isReplica()) {
            return writes ? Expiry.DELETE_LOCALLY : Expiry.HIDE;
        }
        // A write under a pause is in the transaction that began the pause, and must still meet no expired key.
        return (pause.isOn() || suspended) && !writes ? Expiry.HIDE : Expiry.DELETE;
    }

    private void writeError(Client client, RespWriter reply, String error) {
        lastError = error;
        errors.count(error, client.is(ClientFlag.REPLAYS));
        reply.error(error);
    }

    private Call callFor(Client client, CommandTable.Row row, Request request, RespWriter reply) {
        if (depth == callsByDepth.size()) {
            callsByDepth.add(new Call(this, depth > 0, client, row, request));
        }
        return callsByDepth.get(depth).reuse(client, row, request, reply);
    }
}
