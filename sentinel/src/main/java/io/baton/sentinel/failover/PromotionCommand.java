package io.baton.sentinel.failover;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/** Tracks the {@code SLAVEOF NO ONE} of a promotion. If its connection ends before the reply, it must be sent again. */
final class PromotionCommand {
    private boolean isSent;
    private @Nullable CommandResult result;

    void onSent() {
        isSent = true;
    }

    void onResult(CommandResult received) {
        result = received;
    }

    void forgetIfLost() {
        if (result instanceof LinkFailure) {
            result = null;
            isSent = false;
        }
    }

    boolean isSent() {
        return isSent;
    }

    boolean isAccepted() {
        return result != null && result.reply() instanceof Reply.Status;
    }

    boolean isRejected() {
        return result != null && result.error() != null;
    }
}
