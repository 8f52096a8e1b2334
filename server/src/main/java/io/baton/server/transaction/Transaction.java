package io.baton.server.transaction;

import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import org.jspecify.annotations.Nullable;

/** The commands that a client has queued since {@code MULTI}. They wait as RESP, off the heap once they are many. */
final class Transaction {
    /** Flags that a transaction has only if all its commands do; it has the others if any does. */
    private static final int PERMISSIVE = CommandFlag.LOADING.bit() | CommandFlag.STALE.bit();

    private static final int INHERITED = CommandFlag.WRITE.bit()
            | CommandFlag.DENYOOM.bit()
            | CommandFlag.MAY_REPLICATE.bit()
            | CommandFlag.SUSPENDABLE.bit()
            | CommandFlag.NO_ASYNC_LOADING.bit();

    private final Client client;
    private final RequestDecoder commands;
    private final RespWriter writer;
    private int anyFlags;
    private int allFlags = -1;
    private boolean spoiled;
    private boolean running;

    Transaction(Client client, ChunkPool pool) {
        this.client = client;
        commands = new RequestDecoder(pool, this::mayGrowBy);
        writer = new RespWriter(commands.backlog());
    }

    void add(Call call) {
        // After a refusal the transaction cannot run, so there is no point in keeping more of it.
        if (!spoiled) {
            writer.request(call.request());
            spoiled = commands.backlog().isDropping();
            anyFlags |= call.flags();
            allFlags &= call.flags();
            client.profile().queuedCommands++;
            client.profile().queuedBytes = commands.bufferCapacity();
        }
    }

    /** Takes the next command, which is borrowed until the next call. Null after the last. */
    @Nullable
    Request next() {
        running = true;
        return commands.next();
    }

    void free() {
        commands.close();
    }

    int flagsOf(Command exec) {
        return (exec.flags() & (allFlags | ~PERMISSIVE)) | (anyFlags & INHERITED);
    }

    void spoil() {
        spoiled = true;
    }

    boolean isSpoiled() {
        return spoiled;
    }

    /** A transaction that has begun is never refused the memory to finish. */
    private boolean mayGrowBy(long bytes) {
        if (running) {
            return true;
        }
        client.profile().queuedBytes = commands.bufferCapacity();
        return client.mayGrowBy(bytes);
    }
}
