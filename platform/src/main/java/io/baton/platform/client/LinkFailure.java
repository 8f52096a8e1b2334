package io.baton.platform.client;

import io.baton.platform.Dialer;
import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/**
 * Why a link did not come about, or ended.
 *
 * @param reason in words, for a log or a report
 * @param wasSending whether it failed before the operating system had taken all that there was to send
 */
public record LinkFailure(Cause cause, String reason, boolean wasSending) implements CommandResult {
    /** The result of a command that was given to a client whose link was not open, or that its owner closed. */
    public static final LinkFailure NOT_OPEN = new LinkFailure(Cause.NOT_OPEN, "The connection ended", false);

    /** The kinds of failure that a caller can tell apart. */
    public enum Cause {
        /** The host is there and nothing listens on the port. */
        REFUSED,
        UNRESOLVED,
        DIAL_TIMED_OUT,
        /** Dialing failed in another way. */
        UNREACHABLE,
        /** The other node or the network ended an open link. */
        DISCONNECTED,
        /** A reply was not RESP, or was too large. */
        BAD_REPLY,
        REPLY_TIMED_OUT,
        TOO_MANY_PENDING,
        NOT_OPEN
    }

    static LinkFailure ofDial(Dialer.Failure failure, String reason) {
        Cause cause = switch (failure) {
            case REFUSED -> Cause.REFUSED;
            case UNRESOLVED -> Cause.UNRESOLVED;
            case TIMED_OUT -> Cause.DIAL_TIMED_OUT;
            case OTHER -> Cause.UNREACHABLE;
        };
        return new LinkFailure(cause, reason, true);
    }

    @Override
    public @Nullable Reply reply() {
        return null;
    }

    public boolean wasRefused() {
        return cause == Cause.REFUSED;
    }

    /** Whether it looks as if only one end speaks TLS. The operating system and the JDK tell that only in words. */
    public boolean suggestsTlsMismatch() {
        return cause == Cause.BAD_REPLY || reason.contains("reset") || reason.contains("SSL");
    }
}
