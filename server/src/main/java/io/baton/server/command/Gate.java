package io.baton.server.command;

import static io.baton.server.command.CommandFlag.HEALTH_CHECK;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.NO_MULTI;
import static io.baton.server.command.CommandFlag.WRITE;

import io.baton.server.client.ClientFlag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A reason to refuse a command before it runs or is queued. Replayed commands pass no gate. */
public interface Gate {
    /**
     * The places for gates, one gate each. They are asked in this order, which decides the error when several would
     * refuse. A stage that names flags is asked only about calls, or clients, that have one of them.
     */
    enum Stage {
        PROTECTED(CommandFlag.PROTECTED),
        AUTHENTICATION,
        TRANSACTION(NO_MULTI),
        PERMISSION,
        MEMORY,
        DUMP(WRITE, HEALTH_CHECK),
        APPEND_ONLY(WRITE, HEALTH_CHECK),
        ROLE(WRITE, MAY_REPLICATE, HEALTH_CHECK),
        DURABILITY(WRITE, HEALTH_CHECK),
        SUBSCRIBER(ClientFlag.SUBSCRIBER),
        STALE,
        LOADING,
        MONITOR(ClientFlag.MONITOR),
        BUSY;

        /** Those that say whether this node takes writes. */
        public static final List<Stage> OF_WRITES = List.of(ROLE, DURABILITY, DUMP, APPEND_ONLY);

        private final int callFlags;
        private final int clientFlags;

        Stage(CommandFlag... ofCalls) {
            int bits = 0;
            for (CommandFlag flag : ofCalls) {
                bits |= flag.bit();
            }
            callFlags = bits;
            clientFlags = 0;
        }

        Stage(ClientFlag ofClients) {
            callFlags = 0;
            clientFlags = ofClients.bit();
        }

        boolean concerns(Call call) {
            return (callFlags | clientFlags) == 0
                    || (call.flags() & callFlags) != 0
                    || call.client().isAny(clientFlags);
        }
    }

    /** Returns the error, beginning with its code, or null to let the call pass. */
    @Nullable
    String refusal(Call call);
}
