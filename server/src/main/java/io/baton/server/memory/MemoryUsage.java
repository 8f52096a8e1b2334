package io.baton.server.memory;

import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.node.MemoryLedger;
import io.baton.store.keyspace.Keyspace;

/** Adds up {@code used_memory}: the data and the clients as they are, and the features' share as last sampled. */
final class MemoryUsage {
    private final Keyspace keyspace;
    private final Clients clients;
    private final MemoryLedger ledger;
    private long peakBytes;

    MemoryUsage(Keyspace keyspace, Clients clients, MemoryLedger ledger) {
        this.keyspace = keyspace;
        this.clients = clients;
        this.ledger = ledger;
    }

    long bytes() {
        return evictableBytes() + notCountedBytes();
    }

    /** What {@code maxmemory} bounds. */
    long evictableBytes() {
        return keyspace.usedBytes() + clientBytes() + ledger.bytes(MemoryLedger.Use.STATE);
    }

    /** Evictions would only add to these, and so cause more evictions. */
    long notCountedBytes() {
        return keyspace.snapshotBytes() + ledger.bytes(MemoryLedger.Use.TRANSIT);
    }

    long dataBytes() {
        return keyspace.usedBytes();
    }

    long clientBytes() {
        return clients.memory().totalBytes();
    }

    /** How far the replicas are behind, together. */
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
        clients.memory().recountAll();
        ledger.sample();
        peakBytes = Math.max(peakBytes, bytes());
    }

    void resetPeak() {
        peakBytes = 0;
    }
}
