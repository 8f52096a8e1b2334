package io.baton.server.pubsub;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientProfile;
import io.baton.server.client.Clients;
import io.baton.server.command.Glob;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Delivers messages to subscribers. */
public final class PubSub {
    private static final Bytes MESSAGE = Bytes.of("message");
    private static final Bytes PATTERN_MESSAGE = Bytes.of("pmessage");
    private static final Bytes SHARD_MESSAGE = Bytes.of("smessage");

    final Subscriptions channels;
    final Subscriptions patterns;
    final Subscriptions shardChannels;

    public PubSub(Clients clients) {
        channels = new Subscriptions(clients);
        patterns = new Subscriptions(clients);
        shardChannels = new Subscriptions(clients);
    }

    void unsubscribeAll(Client client) {
        for (Subscriptions kind : List.of(channels, patterns, shardChannels)) {
            kind.topicsOf(client).forEach(topic -> kind.remove(client, topic));
        }
        recount(client);
    }

    /** Returns the number of deliveries. */
    public int publish(Bytes channel, Bytes message) {
        int deliveries = deliver(channels.listenersOf(channel), MESSAGE, channel, message);
        if (patterns.topics().isEmpty()) {
            return deliveries;
        }
        for (Bytes pattern : patterns.topics()) {
            if (Glob.matches(pattern, channel)) {
                for (Client client : patterns.listenersOf(pattern)) {
                    deliveries += client.isClosed() ? 0 : 1;
                    client.beginMessage()
                            .push(4)
                            .bulk(PATTERN_MESSAGE)
                            .bulk(pattern)
                            .bulk(channel)
                            .bulk(message);
                    client.endMessage();
                }
            }
        }
        return deliveries;
    }

    /** The test gets each of the client's topics, and whether that is a pattern. */
    public boolean allSubscriptionsMatch(Client client, BiPredicate<Bytes, Boolean> test) {
        return Stream.of(channels, patterns, shardChannels)
                .allMatch(kind -> kind.topicsOf(client).stream().allMatch(topic -> test.test(topic, kind == patterns)));
    }

    public boolean hasListeners() {
        return !channels.topics().isEmpty() || !patterns.topics().isEmpty();
    }

    public int channelCount() {
        return channels.topics().size();
    }

    public int patternCount() {
        return patterns.topics().size();
    }

    public int shardChannelCount() {
        return shardChannels.topics().size();
    }

    int publishToShard(Bytes channel, Bytes message) {
        return deliver(shardChannels.listenersOf(channel), SHARD_MESSAGE, channel, message);
    }

    void recount(Client client) {
        ClientProfile profile = client.profile();
        profile.channels = channels.countOf(client);
        profile.patterns = patterns.countOf(client);
        profile.shardChannels = shardChannels.countOf(client);
        client.set(ClientFlag.SUBSCRIBER, profile.channels + profile.patterns + profile.shardChannels > 0);
    }

    private static int deliver(Set<Client> listeners, Bytes kind, Bytes channel, Bytes message) {
        int deliveries = 0;
        for (Client client : listeners) {
            deliveries += client.isClosed() ? 0 : 1;
            client.beginMessage().push(3).bulk(kind).bulk(channel).bulk(message);
            client.endMessage();
        }
        return deliveries;
    }
}
