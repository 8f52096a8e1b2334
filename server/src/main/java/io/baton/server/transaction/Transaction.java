package io.baton.server.transaction;

import io.baton.protocol.resp.Request;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.CommandTable;
import java.util.ArrayList;
import java.util.List;

/** The commands that a client has queued since {@code MULTI}. */
final class Transaction {
    /** Flags that a transaction has only if all its commands do; it has the others if any does. */
    private static final int PERMISSIVE = CommandFlag.LOADING.bit() | CommandFlag.STALE.bit();

    private static final int INHERITED = CommandFlag.WRITE.bit()
            | CommandFlag.DENYOOM.bit()
            | CommandFlag.MAY_REPLICATE.bit()
            | CommandFlag.SUSPENDABLE.bit()
            | CommandFlag.NO_ASYNC_LOADING.bit();
    private static final int OVERHEAD_BYTES = 128;

    record Queued(CommandTable.Row row, Request request) {}

    private final List<Queued> queued = new ArrayList<>();
    private int anyFlags;
    private int allFlags = -1;
    private boolean spoiled;

    void add(Call call) {
        // After a refusal the transaction cannot run, so there is no point in keeping more of it.
        if (!spoiled) {
            queued.add(new Queued(call.row(), call.request().copy()));
            anyFlags |= call.flags();
            allFlags &= call.flags();
            call.client().profile().queuedCommands++;
            call.client().profile().queuedBytes += call.request().byteCount() + OVERHEAD_BYTES;
        }
    }

    List<Queued> queued() {
        return queued;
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
}
