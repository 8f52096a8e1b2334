package io.baton.server.node;

import io.baton.server.client.Client;
import io.baton.server.client.ReplyBarrier;
import io.baton.server.command.Call;
import io.baton.server.command.CallInterceptor;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.EffectSink;
import io.baton.server.command.Gate;
import io.baton.server.command.KeyEvents;
import io.baton.store.keyspace.KeyObserver;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * The points at which a {@link Feature} attaches to a node. Those on a request's way come first, in the order in which
 * it meets them. A feature may keep this object and attach at its first use, so that it costs nothing until then.
 */
public final class Extensions {
    private final Node node;
    private final CommandPath path;

    Extensions(Node node) {
        this.node = node;
        path = node.commands();
    }

    /** A container must come before its subcommands. */
    public void addCommands(List<Command> commands) {
        path.table().add(commands);
    }

    /** The usage is the subcommand's name, then {@code <required>} and {@code [optional]} arguments. */
    public void addDebugCommand(String usage, String summary, Command.Handler handler) {
        node.debug().add(usage, summary, handler);
    }

    /** Like {@link #addDebugCommand}, for one that answers OK when it has run. */
    public void addDebugAction(String usage, String summary, Consumer<Call> action) {
        addDebugCommand(usage, summary, call -> {
            action.accept(call);
            call.reply().ok();
        });
    }

    /** Takes what other nodes publish on the channel. Subscribers get it too. */
    public void addInbox(String channel, Inboxes.Inbox inbox) {
        node.inboxes().add(channel, inbox);
    }

    public void addInterceptor(CallInterceptor interceptor) {
        path.dispatcher().intercept(interceptor);
    }

    /** A stage takes one gate. A new gate gets a new stage, whose place decides which error a client sees. */
    public void addGate(Gate.Stage stage, Gate gate) {
        path.gates().add(stage, gate);
    }

    /** Lets these calls through a pause of writes. They must have no effect. */
    public void exemptFromPause(Predicate<Call> calls) {
        path.pause().exempt(calls);
    }

    /** Adding the same observer again changes nothing. */
    public void observeCalls(CallObserver observer) {
        path.runner().observe(observer);
    }

    /** Like {@link #observeCalls}, for one command that was added before, at no cost to the others. */
    public void afterCommand(String name, Consumer<Call> listener) {
        path.table().afterEach(name, listener);
    }

    /** Adding the same observer again changes nothing. */
    public void observeKeys(KeyObserver observer) {
        path.context().keyspace().observe(observer);
    }

    public void onKeyEvent(KeyEvents.Listener listener) {
        path.context().keyEvents().add(listener);
    }

    /** Sinks get each effect in the order in which they were added. */
    public void addEffectSink(EffectSink sink) {
        path.effects().addSink(sink);
    }

    /** The task runs after each request and each piece of background work, and may run commands itself. */
    public void afterEachRequest(Runnable task) {
        path.runner().followUpWith(task);
    }

    /** The task runs after each batch of requests, before the barriers, which it may give something to send. */
    public void afterEachBatch(Runnable task) {
        node.clients().outbox().beforeEachFlush(task);
    }

    public void addReplyBarrier(ReplyBarrier barrier) {
        node.clients().outbox().add(barrier);
    }

    /** The listener drops its state for a client that closes or sends {@code RESET}. */
    public void onClientReset(Consumer<Client> listener) {
        node.clients().onReset(listener);
    }

    public void addInfo(Info.Section section, Consumer<Info.Fields> fields) {
        node.info().add(section, fields);
    }

    /** For {@code CONFIG RESETSTAT}. */
    public void onResetStatistics(Runnable reset) {
        node.info().onReset(reset);
    }

    /** The task runs {@code hz} times a second. */
    public void onEveryTick(Runnable task) {
        node.ticker().onEveryTick(task);
    }

    /** The task runs at the first tick after each period. */
    public void every(long periodMillis, Runnable task) {
        node.ticker().every(periodMillis, task);
    }

    /** Samples a running total from now on. */
    public Rate rateOf(LongSupplier total) {
        return node.ticker().rateOf(total);
    }

    /** Adds a step that is over when it returns. */
    public void at(Phase phase, Runnable step) {
        awaitAt(phase, () -> {
            step.run();
            return CompletableFuture.completedFuture(null);
        });
    }

    /** Adds a step for which the later ones wait. */
    public void awaitAt(Phase phase, Lifecycle.Step step) {
        node.lifecycle().add(phase, step);
    }

    /** A shutdown waits for this, within its timeout. What was added last comes first. */
    public void beforeShutdown(Shutdown.Preparation preparation) {
        node.shutdown().prepareWith(preparation);
    }

    /** Runs once a shutdown has waited for a second, to make it harmless if the process is killed meanwhile. */
    public void whenShutdownWaits(Consumer<Set<Shutdown.Flag>> precaution) {
        node.shutdown().addPrecaution(precaution);
    }

    /** A shutdown ends with this, and is called off if it fails. What was added last comes first. */
    public void atShutdown(Shutdown.LastStep step) {
        node.shutdown().finishWith(step);
    }

    /** Has the memory counted that a feature holds. It is asked often, so it must be quick. */
    public void countMemory(MemoryLedger.Use use, LongSupplier bytes) {
        node.memory().add(use, bytes);
    }

    /** Ends the node at once, without saving, and with the reason as its last line in the log. */
    public void panic(String reason) {
        node.panic(reason);
    }
}
