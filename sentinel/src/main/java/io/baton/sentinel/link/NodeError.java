package io.baton.sentinel.link;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/** What went wrong with a node: an error that it replied with, or the reason why a connection to it ended. */
public record NodeError(Problem problem, String text) {
    public static final NodeError NONE = new NodeError(Problem.NONE, "");

    /** The problems that a sentinel tells apart. */
    public enum Problem {
        NONE,
        /** The server is loading its data, or is a replica without its master. It is alive all the same. */
        NOT_READY,
        /** A script has been running on the server for too long. */
        BUSY,
        NOT_LOGGED_IN,
        /** The password is wrong, or the user lacks a permission. */
        ACCESS_DENIED,
        /** The connection broke in a way that is typical when only one end speaks TLS. */
        POSSIBLE_TLS_MISMATCH,
        OTHER
    }

    /** {@link #NONE} unless the node replied with an error. A link that failed first is not the command's error. */
    public static NodeError ofReply(CommandResult result) {
        return of(result.error());
    }

    /** An error that nothing acts on, and that is only shown. */
    public static NodeError other(String text) {
        return new NodeError(Problem.OTHER, text);
    }

    static NodeError ofLink(LinkFailure failure) {
        return new NodeError(
                failure.suggestsTlsMismatch() ? Problem.POSSIBLE_TLS_MISMATCH : Problem.OTHER, failure.reason());
    }

    static NodeError of(Reply.@Nullable Failure reply) {
        if (reply == null) {
            return NONE;
        }
        Problem problem = switch (reply.code()) {
            case LOADING, MASTERDOWN -> Problem.NOT_READY;
            case BUSY -> Problem.BUSY;
            case NOAUTH -> Problem.NOT_LOGGED_IN;
            default -> reply.rejectsCredentials() ? Problem.ACCESS_DENIED : Problem.OTHER;
        };
        return new NodeError(problem, reply.text());
    }

    /** An error without a text counts as none, because there would be nothing to show for it. */
    public boolean isNone() {
        return text.isEmpty();
    }
}
