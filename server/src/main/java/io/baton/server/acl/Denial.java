package io.baton.server.acl;

import io.baton.protocol.resp.Request;
import io.baton.server.command.Command;
import java.util.Locale;

/** Why a request is refused, and the position of the word at fault. */
record Denial(Reason reason, int index) {
    static final Denial OF_COMMAND = new Denial(Reason.COMMAND, 0);

    /** In the order in which a selector checks. */
    enum Reason {
        COMMAND,
        KEY,
        CHANNEL;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** When every selector refuses, the one that got furthest gives the reason. */
    boolean cameLaterThan(Denial other) {
        return reason == other.reason ? index > other.index : reason.compareTo(other.reason) > 0;
    }

    String object(Command command, Request request) {
        return reason == Reason.COMMAND ? command.name() : request.get(index).toString();
    }
}
