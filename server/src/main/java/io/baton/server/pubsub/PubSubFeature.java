package io.baton.server.pubsub;

import io.baton.server.command.Gate;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Inboxes;
import io.baton.server.node.Info;
import io.baton.server.node.RunIdentity;

/** Subscribing to channels and, on a data server, publishing. A sentinel has a {@code PUBLISH} of its own. */
public final class PubSubFeature implements Feature {
    private final PubSub pubSub;
    private final PubSubCommands commands;
    private final boolean publishes;

    public PubSubFeature(PubSub pubSub, Inboxes inboxes, RunIdentity identity) {
        this.pubSub = pubSub;
        commands = new PubSubCommands(pubSub, inboxes);
        publishes = !identity.isSentinel();
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands.subscribing());
        if (publishes) {
            node.addCommands(commands.publishing());
        }
        node.onClientReset(pubSub::unsubscribeAll);
        node.addGate(Gate.Stage.SUBSCRIBER, commands);
        node.addInfo(
                Info.Section.STATS,
                fields -> fields.add("pubsub_channels", pubSub.channelCount())
                        .add("pubsub_patterns", pubSub.patternCount())
                        .add("pubsubshard_channels", pubSub.shardChannelCount()));
    }
}
