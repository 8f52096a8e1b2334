package io.baton.server.command;

import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.store.keyspace.ExpiryPolicy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls that are running: a client's command, and those that its transaction or script runs within it. */
public final class CallStack {
    private final CallContext context;
    /** One for each depth, reused so that a command allocates nothing. */
    private final List<Call> calls = new ArrayList<>();

    private int depth;
    private boolean suspended;

    public CallStack(CallContext context) {
        this.context = context;
    }

    /** The client whose command is running, if any is. */
    public @Nullable Client currentClient() {
        return depth == 0 ? null : calls.get(0).client();
    }

    /** Whether the innermost running command has the flag. */
    public boolean isRunning(CommandFlag flag) {
        return depth > 0 && calls.get(depth - 1).has(flag);
    }

    /** Whether a command is {@linkplain #suspend suspended}. */
    public boolean isSuspended() {
        return suspended;
    }

    /** Whether no command is under way, not even a suspended one. */
    public boolean isIdle() {
        return depth == 0 && !suspended;
    }

    /**
     * Sets the running command aside, between two nested ones, and returns the way back to it. Meanwhile other commands
     * can be dispatched, but none may change data: the effects so far stay one open transaction.
     */
    public Runnable suspend() {
        List<Call> setAside = List.copyOf(calls);
        int depthBefore = depth;
        long nowMillis = context.keyspace().nowMillis();
        if (!setAside.get(0).client().is(ClientFlag.SUSPENDED)) {
            setAside.get(0).keepRequest();
        }
        calls.clear();
        depth = 0;
        suspended = true;
        return () -> {
            calls.clear();
            calls.addAll(setAside);
            depth = depthBefore;
            suspended = false;
            context.keyspace().begin(nowMillis, ExpiryPolicy.HIDE);
        };
    }

    /** The call that would run next, within the present one if there is any. */
    Call next(Client client, CommandTable.Row row, Request request, RespWriter reply) {
        if (depth == calls.size()) {
            calls.add(new Call(context, depth > 0, client, row, request));
        }
        return calls.get(depth).reuse(client, row, request, reply);
    }

    void enter() {
        depth++;
    }

    void leave() {
        depth--;
    }
}
