package io.baton.server.memory;

import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.store.keyspace.Keyspace;

/** The memory that counts toward {@code maxmemory}: the data exactly, and the clients as last sampled. */
final class MemoryUsage {
    private final Keyspace keyspace;
    private final Clients clients;
    private long clientBytes;
    private long peakBytes;

    MemoryUsage(Keyspace keyspace, Clients clients) {
        this.keyspace = keyspace;
        this.clients = clients;
    }

    long bytes() {
        return keyspace.usedBytes() + clientBytes;
    }

    long dataBytes() {
        return keyspace.usedBytes();
    }

    long clientBytes() {
        return clientBytes;
    }

    /** The replicas' buffers. They do not count, because evictions add to them and would so cause more evictions. */
    long replicaBytes() {
        return clients.all().stream()
                .filter(client -> client.is(ClientFlag.REPLICA))
                .mapToLong(Client::outputBytes)
                .sum();
    }

    long peakBytes() {
        return peakBytes;
    }

    void sample() {
        clientBytes = 0;
        for (Client client : clients.all()) {
            clientBytes += client.is(ClientFlag.REPLICA) ? 0 : client.memoryBytes();
        }
        peakBytes = Math.max(peakBytes, bytes());
    }

    void resetPeak() {
        peakBytes = 0;
    }
}
