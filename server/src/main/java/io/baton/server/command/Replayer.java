package io.baton.server.command;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ErrorReplies;
import io.baton.server.client.RequestHandler;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs commands that are history already: the master's, or those of the append-only file. Nobody reads the replies. */
public final class Replayer {
    private final RequestHandler handler;
    private final CallStack stack;
    private final ClientPause pause;
    private final ErrorReplies errors;
    private final BiConsumer<Client, String> listener = this::onError;
    private Predicate<String> tolerates = error -> false;
    private @Nullable Client client;
    private @Nullable String fault;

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

    /** Runs the command up to the first error that is not tolerated, and returns that error, or null. */
    public @Nullable String replay(Client client, Request request, Predicate<String> tolerates) {
        this.client = client;
        this.tolerates = tolerates;
        fault = null;
        errors.listen(listener);
        try {
            handler.handle(client, request);
        } finally {
            this.client = null;
        }
        return fault;
    }

    public boolean isReplaying() {
        return client != null;
    }

    private void onError(Client failed, String error) {
        // A script decides whether an error of its command is one of its own.
        if (failed == client && !failed.is(ClientFlag.IN_SCRIPT) && fault == null && !tolerates.test(error)) {
            fault = error;
            failed.set(ClientFlag.HALTED, true);
        }
    }
}
