package io.baton.server.command;

import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientProfile;
import io.baton.server.client.ErrorReplies;
import io.baton.server.client.RequestHandler;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Prefetch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Admits a client's request: finds its command, asks the gates and the pause, and hands it to the runner. */
public final class Dispatcher implements RequestHandler {
    private final CommandTable table;
    private final Gates gates;
    private final ClientPause pause;
    private final CallRunner runner;
    private final Keyspace keyspace;
    private final ErrorReplies errors;
    private CallInterceptor[] interceptors = {};

    public Dispatcher(CommandTable table, Gates gates, ClientPause pause, CallRunner runner, CallContext context) {
        this.table = table;
        this.gates = gates;
        this.pause = pause;
        this.runner = runner;
        keyspace = context.keyspace();
        errors = context.errors();
    }

    /** Interceptors are asked in the order in which they were added. */
    public void intercept(CallInterceptor interceptor) {
        interceptors = Arrays.copyOf(interceptors, interceptors.length + 1);
        interceptors[interceptors.length - 1] = interceptor;
    }

    @Override
    public void handle(Client client, Request request) {
        client.beginReply();
        CommandTable.Row row = table.find(request);
        client.profile().lastCommand =
                row == null ? ClientProfile.NO_COMMAND : row.command().name();
        if (row == null) {
            errors.write(client, client.reply(), explainRefusal(client, null, table.explainUnknown(request)));
        } else {
            admit(runner.prepare(client, row, request, client.reply()));
        }
        if (!client.is(ClientFlag.SUSPENDED)) {
            runner.endRequest(client);
        }
    }

    @Override
    public void lookAhead(Client client, RequestDecoder decoder) {
        Prefetch keys = keyspace.database(client.database()).prefetch();
        decoder.preview(keys);
        keys.fetch();
    }

    private void admit(Call call) {
        String refusal = refusalOf(call);
        if (refusal != null) {
            call.reject(explainRefusal(call.client(), call.command(), refusal));
        } else if (!pause.holds(call) && !isTakenOver(call)) {
            runner.run(call);
        }
    }

    private @Nullable String refusalOf(Call call) {
        if (!call.command().acceptsWordCount(call.size())) {
            return CommandException.wrongArity(call.command().name()).reply();
        }
        for (CallInterceptor interceptor : interceptors) {
            interceptor.classify(call);
        }
        return call.client().is(ClientFlag.REPLAYS) ? null : gates.firstRefusal(call);
    }

    private boolean isTakenOver(Call call) {
        for (CallInterceptor interceptor : interceptors) {
            if (interceptor.takeOver(call)) {
                return true;
            }
        }
        return false;
    }

    private String explainRefusal(Client client, @Nullable Command command, String refusal) {
        String error = refusal;
        for (CallInterceptor interceptor : interceptors) {
            error = interceptor.onRefused(client, command, error);
        }
        return error;
    }
}
