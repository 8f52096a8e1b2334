package io.baton.server.command;

import org.jspecify.annotations.Nullable;

/** A reason to refuse a command before it runs or is queued. Replayed commands pass no gate. */
public interface Gate {
    /** Gates are asked in this order, which decides the error when several would refuse. */
    enum Stage {
        PROTECTED,
        AUTHENTICATION,
        TRANSACTION,
        PERMISSION,
        MEMORY,
        DISK,
        ROLE,
        SUBSCRIBER,
        STALE,
        LOADING,
        BUSY
    }

    /** Returns the error, beginning with its code, or null to let the call pass. */
    @Nullable
    String refusal(Call call);
}
