package io.baton.server.pubsub;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientProfile;
import io.baton.server.client.Clients;
import io.baton.server.command.Glob;
import io.baton.store.keyspace.NameRegistry;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Delivers messages to subscribers. */
public final class PubSub {
    private static final Bytes MESSAGE = Bytes.of("message");
    private static final Bytes PATTERN_MESSAGE = Bytes.of("pmessage");
    private static final Bytes SHARD_MESSAGE = Bytes.of("smessage");

    final Subscriptions channels;
    final Subscriptions patterns;
    final Subscriptions shardChannels;

    public PubSub(Clients clients, Supplier<NameRegistry> registries) {
        channels = new Subscriptions(registries.get(), clients);
        patterns = new Subscriptions(registries.get(), clients);
        shardChannels = new Subscriptions(registries.get(), clients);
    }

    void unsubscribeAll(Client client) {
        for (Subscriptions kind : List.of(channels, patterns, shardChannels)) {
            kind.removeAll(client, topic -> {});
        }
        recount(client);
    }

    /** Returns the number of deliveries. */
    public int publish(Bytes channel, Bytes message) {
        int[] deliveries = {deliver(channels, MESSAGE, channel, message)};
        patterns.forEachTopic((pattern, id) -> {
            if (Glob.matches(pattern, channel)) {
                deliveries[0] += patterns.deliver(
                        id,
                        out -> out.push(4)
                                .bulk(PATTERN_MESSAGE)
                                .bulk(pattern)
                                .bulk(channel)
                                .bulk(message));
            }
        });
        return deliveries[0];
    }

    /** The test gets each of the client's topics, and whether that is a pattern. */
    public boolean allSubscriptionsMatch(Client client, BiPredicate<Bytes, Boolean> test) {
        return Stream.of(channels, patterns, shardChannels)
                .allMatch(kind -> kind.allTopicsMatch(client, topic -> test.test(topic, kind == patterns)));
    }

    public boolean hasListeners() {
        return channels.topicCount() > 0 || patterns.topicCount() > 0;
    }

    public int channelCount() {
        return channels.topicCount();
    }

    public int patternCount() {
        return patterns.topicCount();
    }

    public int shardChannelCount() {
        return shardChannels.topicCount();
    }

    int publishToShard(Bytes channel, Bytes message) {
        return deliver(shardChannels, SHARD_MESSAGE, channel, message);
    }

    void recount(Client client) {
        ClientProfile profile = client.profile();
        profile.channels = channels.countOf(client);
        profile.patterns = patterns.countOf(client);
        profile.shardChannels = shardChannels.countOf(client);
        client.set(ClientFlag.SUBSCRIBER, profile.channels + profile.patterns + profile.shardChannels > 0);
    }

    private static int deliver(Subscriptions topics, Bytes kind, Bytes channel, Bytes message) {
        return topics.deliver(
                topics.find(channel),
                out -> out.push(3).bulk(kind).bulk(channel).bulk(message));
    }
}
