package io.baton.platform.client;

import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/** What became of a command: the other node replied, or the link failed first. */
public sealed interface CommandResult permits CommandResult.Replied, LinkFailure {
    /** Null if the link failed. */
    @Nullable
    Reply reply();

    /** The node's error reply; null if it gave another reply, or none. */
    default Reply.@Nullable Failure error() {
        return reply() instanceof Reply.Failure error ? error : null;
    }

    /** The node replied, perhaps with an error. */
    record Replied(Reply reply) implements CommandResult {}
}
