package io.baton.sentinel.group;

import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/** A sentinel's answer to {@code SENTINEL IS-MASTER-DOWN-BY-ADDR}. */
public record MasterDownReply(boolean isMasterDown, LeaderVote vote) {
    static @Nullable MasterDownReply parse(@Nullable Reply reply) {
        if (reply instanceof Reply.Array array
                && array.elements().size() == 3
                && array.elements().get(0) instanceof Reply.Numeric down
                && array.elements().get(1) instanceof Reply.Bulk leader
                && array.elements().get(2) instanceof Reply.Numeric epoch) {
            return new MasterDownReply(down.value() == 1, new LeaderVote(leader.text(), epoch.value()));
        }
        return null;
    }
}
