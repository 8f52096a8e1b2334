package io.baton.server.command;

import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientWait;
import java.util.function.Consumer;

/** Blocks a client while its command is finished elsewhere, such as on a worker. */
public final class LateReply implements ClientWait {
    private final Client client;

    /** The call must be one that {@link Call#mayBlock}. */
    public LateReply(Call call) {
        this(call.client());
    }

    public LateReply(Client client) {
        this.client = client;
        client.block(this, 0);
    }

    /** Does nothing if the client has gone. */
    public void send(Consumer<RespWriter> reply) {
        if (client.waitingFor() == this) {
            reply.accept(client.reply());
            client.unblock();
        }
    }

    @Override
    public void timeOut(RespWriter reply) {
        // It has no timeout, and cannot be interrupted.
    }

    @Override
    public void end() {
        // The work goes on without its client.
    }

    @Override
    public boolean isInterruptible() {
        return false;
    }

    @Override
    public boolean outlastsInput() {
        return true;
    }
}
