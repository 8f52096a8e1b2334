package io.baton.server.node;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import java.util.ArrayList;
import java.util.List;

/** The channels on which other nodes address this node itself, as sentinels do with their hellos. */
public final class Inboxes {
    /** Takes the messages of one channel. */
    public interface Inbox {
        /** The call is the {@code PUBLISH} that brought the message, which is borrowed. */
        void receive(Call call, Bytes message);

        /** Whether the channel's messages stay out of the replicas' stream just now. */
        default boolean keepsFromReplicas() {
            return false;
        }
    }

    private record Named(String channel, Inbox inbox) {}

    private final List<Named> inboxes = new ArrayList<>();

    /** Messages that come down from a master were addressed to that master, so they are not delivered. */
    public void deliver(Call call, Bytes channel, Bytes message) {
        for (int i = 0; i < inboxes.size() && !call.client().is(ClientFlag.REPLAYS); i++) {
            if (channel.is(inboxes.get(i).channel())) {
                inboxes.get(i).inbox().receive(call, message);
            }
        }
    }

    public boolean keepsFromReplicas(Bytes channel) {
        for (int i = 0; i < inboxes.size(); i++) {
            if (inboxes.get(i).inbox().keepsFromReplicas()
                    && channel.is(inboxes.get(i).channel())) {
                return true;
            }
        }
        return false;
    }

    void add(String channel, Inbox inbox) {
        inboxes.add(new Named(channel, inbox));
    }
}
