package io.baton.server.script;

import io.baton.platform.EventLoop;
import io.baton.platform.Fiber;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Outbox;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CallStack;
import io.baton.server.command.LateReply;
import org.jspecify.annotations.Nullable;

/**
 * Shares the loop with a slow command. From its first pause to its end, the loop's timers and tasks are held, so
 * nothing but input is served, and the command and the input take turns.
 */
final class ScriptTurns {
    private final Fiber fiber;
    private final EventLoop loop;
    private final CallRunner runner;
    private final CallStack stack;
    private final Outbox outbox;
    private @Nullable Client pausable;
    private boolean abandoned;

    ScriptTurns(EventLoop loop, Fiber fiber, CallRunner runner, CallStack stack, Outbox outbox) {
        this.outbox = outbox;
        this.loop = loop;
        this.fiber = fiber;
        this.runner = runner;
        this.stack = stack;
    }

    /** Runs a command so that it can {@link #pause}, unless it is replayed: whoever replays cannot wait. */
    void run(Call call) {
        Client client = call.client();
        pausable = client.is(ClientFlag.REPLAYS) ? null : client;
        if (!fiber.start(() -> runner.run(call))) {
            client.set(ClientFlag.SUSPENDED, true);
            var wait = new LateReply(client);
            outbox.bypassBarriers(true);
            loop.hold();
            loop.scheduleDespiteHold(() -> takeTurn(client, wait));
        }
    }

    boolean mayPause() {
        return pausable != null && fiber.isCurrent();
    }

    /** Within the command: lets the loop serve its input. */
    void pause() {
        Runnable comeBack = stack.suspend();
        fiber.pause();
        comeBack.run();
    }

    /** Runs work that never pauses, on a stack deep enough for any Lua code or value. */
    void runWhole(Runnable work) {
        fiber.runWhole(work);
    }

    /** The node is stopping: a suspended command gets no further turn. */
    void abandon() {
        abandoned = stack.isSuspended();
    }

    /** The node has ended. A suspended command must have been aborted. */
    void end() {
        fiber.end();
    }

    private void takeTurn(Client client, LateReply wait) {
        boolean ended = !abandoned;
        try {
            ended = ended && fiber.resume();
        } finally {
            if (ended) {
                outbox.bypassBarriers(false);
                client.set(ClientFlag.SUSPENDED, false);
                wait.send(written -> {});
                runner.endRequest(client);
                loop.release();
            } else if (!abandoned) {
                loop.scheduleDespiteHold(() -> takeTurn(client, wait));
            }
        }
    }
}
