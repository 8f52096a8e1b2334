package io.baton.server.replication;

import static java.util.Objects.requireNonNull;

import io.baton.replication.RefusedException;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;

/** Turns the replication module's refusals into error replies. */
final class RefusalReplies {
    private RefusalReplies() {}

    static Command.Handler replied(Command.Handler handler) {
        return call -> {
            try {
                handler.run(call);
            } catch (RefusedException refused) {
                throw new CommandException(requireNonNull(refused.getMessage()));
            }
        };
    }
}
