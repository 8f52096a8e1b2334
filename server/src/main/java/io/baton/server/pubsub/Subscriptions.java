package io.baton.server.pubsub;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who listens to which topics of one kind: channels, patterns or shard channels. */
final class Subscriptions {
    private static final class Topics {
        final Set<Bytes> names = new LinkedHashSet<>();
    }

    private final Map<Bytes, Set<Client>> listeners = new LinkedHashMap<>();
    private final ClientSlot<Topics> slot;

    Subscriptions(Clients clients) {
        slot = clients.newSlot(Topics.class);
    }

    void add(Client client, Bytes topic) {
        Bytes kept = topic.copy();
        slot.getOrCreate(client, Topics::new).names.add(kept);
        listeners.computeIfAbsent(kept, ignored -> new LinkedHashSet<>()).add(client);
    }

    void remove(Client client, Bytes topic) {
        Topics topics = slot.get(client);
        if (topics != null && topics.names.remove(topic)) {
            listeners.computeIfPresent(
                    topic, (ignored, others) -> others.remove(client) && others.isEmpty() ? null : others);
        }
    }

    List<Bytes> topicsOf(Client client) {
        Topics topics = slot.get(client);
        return topics == null ? List.of() : List.copyOf(topics.names);
    }

    int countOf(Client client) {
        Topics topics = slot.get(client);
        return topics == null ? 0 : topics.names.size();
    }

    Set<Bytes> topics() {
        return listeners.keySet();
    }

    Set<Client> listenersOf(Bytes topic) {
        return listeners.getOrDefault(topic, Set.of());
    }
}
