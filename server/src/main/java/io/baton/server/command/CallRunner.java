package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.InvalidValueException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a call that was admitted: tells the observers, runs the handler on the store, and commits its effects. */
public final class CallRunner {
    private static final Logger LOG = LoggerFactory.getLogger(CallRunner.class);
    private static final String OUT_OF_MEMORY = "OOM command not allowed when the server has no memory left.";

    private final Clock clock;
    private final Keyspace keyspace;
    private final Effects effects;
    private final CallStack stack;
    private final NodeRole role;
    private final ClientPause pause;
    private final CommandStatistics statistics;
    private CallObserver[] observers = {};
    private Runnable[] followUps = {};

    public CallRunner(
            Clock clock,
            CallContext context,
            CallStack stack,
            NodeRole role,
            ClientPause pause,
            CommandStatistics statistics) {
        this.clock = clock;
        keyspace = context.keyspace();
        effects = context.effects();
        this.stack = stack;
        this.role = role;
        this.pause = pause;
        this.statistics = statistics;
    }

    /** Does nothing if the observer is known already. */
    public void observe(CallObserver observer) {
        if (!Arrays.asList(observers).contains(observer)) {
            observers = Arrays.copyOf(observers, observers.length + 1);
            observers[observers.length - 1] = observer;
        }
    }

    /** The task runs after each request and each piece of background work, once nothing is under way. */
    public void followUpWith(Runnable task) {
        followUps = Arrays.copyOf(followUps, followUps.length + 1);
        followUps[followUps.length - 1] = task;
    }

    /** Makes a call, within the running one if there is any. It is good until the next is prepared. */
    public Call prepare(Client client, CommandTable.Row row, Request request, RespWriter reply) {
        return stack.next(client, row, request, reply);
    }

    /** Asks no gate: whoever runs a call has admitted it. */
    public void run(Call call) {
        for (CallObserver observer : observers) {
            observer.beforeCall(call);
        }
        long startNanos = clock.nanoTime();
        invoke(call, requireNonNull(call.command().handler()), startNanos);
        call.setDuration(clock.nanoTime() - startNanos);
        statistics.count(call);
        if (call.client().is(ClientFlag.BLOCKED)) {
            CommandTable.Statistics counts = call.row().statistics();
            call.client().whenInterrupted(() -> counts.failed++);
        }
        for (CallObserver observer : observers) {
            observer.afterCall(call);
        }
        call.row().afterCall(call);
    }

    /** Closes the reply to a client's request. Whoever suspended a command calls this when it has ended. */
    public void endRequest(Client client) {
        client.endReply();
        followUp();
    }

    /** Goes on with a command that had blocked. The call is good until the next is prepared. */
    public Call resume(Client client, CommandTable.Row row, Request request, Command.Handler rest) {
        Call call = prepare(client, row, request, client.reply());
        client.beginReply();
        long startNanos = clock.nanoTime();
        invoke(call, rest, startNanos);
        call.setDuration(clock.nanoTime() - startNanos);
        row.statistics().nanos += call.durationNanos();
        client.endReply();
        return call;
    }

    /** Tells the observers that a call which waited for a key has had its answer. */
    public void reportServed(Call resumed) {
        for (CallObserver observer : observers) {
            observer.afterWait(resumed);
        }
    }

    /** Blocks the call's client. What is returned finishes the command in a later turn, even if the client has gone. */
    public Consumer<Command.Handler> finishLater(Call call) {
        Client client = call.client();
        CommandTable.Row row = call.row();
        Request request = call.request().copy();
        var reply = new LateReply(call);
        return rest -> whenNotSuspended(() -> {
            resume(client, row, request, rest);
            reply.send(written -> {});
            followUp();
        });
    }

    /** Whether clients' writes are paused. Background work must then leave the data as it is. */
    public boolean isPaused() {
        return pause.isOn();
    }

    /** Whether the innermost running command has the flag. */
    public boolean isRunning(CommandFlag flag) {
        return stack.isRunning(flag);
    }

    /** Whether a command is suspended half done. Nothing else may then change the data. */
    public boolean isSuspended() {
        return stack.isSuspended();
    }

    /** Runs work on the keyspace that no client asked for. Each of its effects that should stand alone needs a commit. */
    public void runInBackground(Runnable work) {
        whenNotSuspended(() -> {
            runBeforeCall(() -> {
                work.run();
                return true;
            });
            followUp();
        });
    }

    /** Like {@link #runInBackground}, for a gate whose call is about to run. The follow-ups come after that call. */
    public boolean runBeforeCall(BooleanSupplier work) {
        ExpiryPolicy unpaused = role.isReplica() ? ExpiryPolicy.DELETE_LOCALLY : ExpiryPolicy.DELETE;
        keyspace.begin(clock.wallMillis(), pause.isOn() || role.isImporting() ? ExpiryPolicy.HIDE : unpaused);
        try {
            return work.getAsBoolean();
        } finally {
            keyspace.end();
            effects.commit();
        }
    }

    private void invoke(Call call, Command.Handler handler, long startNanos) {
        Client client = call.client();
        boolean writes = call.command().has(CommandFlag.WRITE);
        keyspace.begin(
                call.isNested() ? keyspace.nowMillis() : clock.wallMillisAt(startNanos), expiryFor(client, writes));
        keyspace.countLookups(!writes);
        keyspace.touchKeys(!client.is(ClientFlag.NO_TOUCH));
        long changesBefore = keyspace.changes();
        stack.enter();
        try {
            handler.run(call);
        } catch (CommandException | InvalidValueException refusal) {
            call.fail(requireNonNull(refusal.getMessage()));
        } catch (RuntimeException | OutOfMemoryError failure) {
            abandon(call, failure);
        } finally {
            stack.leave();
        }
        if (writes && keyspace.changes() != changesBefore && !call.replicatesItself()) {
            call.replicateVerbatim();
        }
        keyspace.end();
        if (stack.isIdle()) {
            effects.commit();
        }
    }

    private ExpiryPolicy expiryFor(Client client, boolean writes) {
        if (client.is(ClientFlag.REPLAYS)) {
            return ExpiryPolicy.IGNORE;
        }
        if (role.isReplica()) {
            return writes ? ExpiryPolicy.DELETE_LOCALLY : ExpiryPolicy.HIDE;
        }
        if (role.isImporting() && (!writes || client.is(ClientFlag.IMPORT_SOURCE))) {
            return client.is(ClientFlag.IMPORT_SOURCE) ? ExpiryPolicy.IGNORE : ExpiryPolicy.HIDE;
        }
        // A write under a pause is in the transaction that began the pause, and must still meet no expired key.
        return (pause.isOn() || stack.isSuspended()) && !writes ? ExpiryPolicy.HIDE : ExpiryPolicy.DELETE;
    }

    private void followUp() {
        if (stack.isIdle()) {
            for (Runnable task : followUps) {
                task.run();
            }
        }
    }

    private void whenNotSuspended(Runnable work) {
        if (stack.isSuspended()) {
            // The loop holds timers back for as long as the suspension lasts.
            clock.schedule(0, () -> whenNotSuspended(work));
        } else {
            work.run();
        }
    }

    /** Part of a reply may be written already, so the connection cannot go on. */
    private static void abandon(Call call, Throwable failure) {
        boolean outOfMemory = failure instanceof OutOfMemoryError;
        if (outOfMemory) {
            LOG.warn("No memory was left to run '{}'", call.command().name());
        } else {
            LOG.error("Unexpected failure in '{}'", call.command().name(), failure);
        }
        deleteUnfilledKeys(call);
        call.fail(outOfMemory ? OUT_OF_MEMORY : "ERR internal error; see the server's log");
        call.client().closeAfterReply();
    }

    /** The command may have created a collection and failed to fill it. */
    private static void deleteUnfilledKeys(Call call) {
        for (KeySpec.Use use :
                Objects.requireNonNullElse(call.command().keysOf(call.request()), List.<KeySpec.Use>of())) {
            call.database().deleteIfUnfilled(call.argument(use.index()));
        }
    }
}
