package io.baton.platform.client;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.protocol.Address;
import java.util.List;
import java.util.function.Consumer;

/** Sends one command on a connection of its own, and closes that when the reply has come or the time is up. */
public final class SingleCommand implements Cancellable {
    private final Consumer<CommandResult> callback;
    private final Cancellable deadline;
    private final RespClient client;
    private boolean isOver;

    /**
     * The dial timeout of the options bounds the whole exchange. The callback runs once, after this has returned,
     * unless the command is cancelled.
     */
    public SingleCommand(
            Dialer dialer,
            Clock clock,
            Address node,
            ConnectOptions options,
            List<String> command,
            Consumer<CommandResult> callback) {
        this.callback = callback;
        deadline = clock.schedule(
                options.dialTimeoutMillis(),
                () -> finish(new LinkFailure(LinkFailure.Cause.REPLY_TIMED_OUT, "No answer in time", false)));
        client = RespClient.dial(dialer, clock, node, options, new RespClient.Listener() {
            @Override
            public void onOpen() {
                send(command);
            }

            @Override
            public void onLost(LinkFailure failure) {
                finish(failure);
            }
        });
    }

    @Override
    public void cancel() {
        isOver = true;
        deadline.cancel();
        client.close();
    }

    private void send(List<String> command) {
        client.send(command, this::finish);
    }

    private void finish(CommandResult result) {
        if (!isOver) {
            cancel();
            callback.accept(result);
        }
    }
}
