package io.baton.server.command;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A reason to refuse a command before it runs or is queued. Replayed commands pass no gate. */
public interface Gate {
    /** Each has one gate. They are asked in this order, which decides the error when several would refuse. */
    enum Stage {
        PROTECTED,
        AUTHENTICATION,
        TRANSACTION,
        PERMISSION,
        MEMORY,
        DUMP,
        APPEND_ONLY,
        ROLE,
        DURABILITY,
        SUBSCRIBER,
        STALE,
        LOADING,
        MONITOR,
        BUSY;

        /** Those that say whether this node takes writes. */
        public static final List<Stage> OF_WRITES = List.of(ROLE, DURABILITY, DUMP, APPEND_ONLY);
    }

    /** Returns the error, beginning with its code, or null to let the call pass. */
    @Nullable
    String refusal(Call call);
}
