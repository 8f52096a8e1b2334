package io.baton.server.command;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ErrorReplies;
import io.baton.server.client.RequestHandler;
import org.jspecify.annotations.Nullable;

/** Runs commands that are history already: the master's, or those of the append-only file. Nobody reads the replies. */
public final class Replayer {
    private final RequestHandler handler;
    private final CallStack stack;
    private final ClientPause pause;
    private final ErrorReplies errors;

    public Replayer(RequestHandler handler, CallStack stack, ClientPause pause, ErrorReplies errors) {
        this.handler = handler;
        this.stack = stack;
        this.pause = pause;
        this.errors = errors;
    }

    /** False while the data must stand still: under a pause, or while a script is suspended. */
    public boolean mayChangeData() {
        return !pause.isOn() && !stack.isSuspended();
    }

    /** Returns the error that the command met, or null. */
    public @Nullable String replay(Client client, Request request) {
        errors.forgetLast();
        handler.handle(client, request);
        return errors.last();
    }
}
