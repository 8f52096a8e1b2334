package io.baton.server.pubsub;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.Clients;
import io.baton.store.keyspace.NameRegistry;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;

/** Who listens to which topics of one kind: channels, patterns or shard channels. */
final class Subscriptions {
    private final NameRegistry topics;
    private final Clients clients;

    Subscriptions(NameRegistry topics, Clients clients) {
        this.topics = topics;
        this.clients = clients;
    }

    /** Does nothing for a client that is disconnected for want of memory. */
    void add(Client client, Bytes topic) {
        if (client.charge(costOf(topic)) && !topics.add(0, topic, client.id())) {
            client.refund(costOf(topic));
        }
    }

    void remove(Client client, Bytes topic) {
        if (topics.remove(topics.find(0, topic), client.id())) {
            client.refund(costOf(topic));
        }
    }

    /** Tells the listener of each topic once it is removed. */
    void removeAll(Client client, Consumer<Bytes> onRemoved) {
        long id = topics.nextNameOf(client.id(), NameRegistry.NONE);
        while (id != NameRegistry.NONE) {
            Bytes topic = topics.name(id).copy();
            topics.remove(id, client.id());
            client.refund(costOf(topic));
            onRemoved.accept(topic);
            id = topics.nextNameOf(client.id(), id);
        }
    }

    boolean allTopicsMatch(Client client, Predicate<Bytes> test) {
        long id = topics.nextNameOf(client.id(), NameRegistry.NONE);
        while (id != NameRegistry.NONE && test.test(topics.name(id))) {
            id = topics.nextNameOf(client.id(), id);
        }
        return id == NameRegistry.NONE;
    }

    int countOf(Client client) {
        return (int) topics.nameCountOf(client.id());
    }

    int topicCount() {
        return (int) topics.nameCount();
    }

    long listenerCount(Bytes topic) {
        return topics.holderCount(find(topic));
    }

    /** The topic's id. One that nobody listens to has an id without listeners. */
    long find(Bytes topic) {
        return topics.find(0, topic);
    }

    /** Lends each topic with its id. */
    void forEachTopic(ObjLongConsumer<Bytes> visitor) {
        topics.forEachName(visitor);
    }

    /** Has the message written to each listener, and returns their number. */
    int deliver(long topicId, Consumer<RespWriter> message) {
        if (topicId == NameRegistry.NONE) {
            return 0;
        }
        int[] deliveries = {0};
        topics.forEachHolder(topicId, id -> {
            // A client that has just closed is still among the holders.
            Client client = clients.find(id);
            if (client != null) {
                deliveries[0]++;
                message.accept(client.beginMessage());
                client.endMessage();
            }
        });
        return deliveries[0];
    }

    private static long costOf(Bytes topic) {
        return (long) NameRegistry.BYTES_PER_INTEREST + topic.length();
    }
}
