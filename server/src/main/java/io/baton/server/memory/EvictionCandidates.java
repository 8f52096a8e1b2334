package io.baton.server.memory;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import java.util.Comparator;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Chooses the next key to evict. For LRU and LFU it samples, and remembers the best runners-up for next time. */
final class EvictionCandidates {
    private static final int REMEMBERED = 16;
    private static final int MAX_SAMPLES = 64;

    private record Candidate(long merit, int database, Bytes key) {}

    private final Keyspace keyspace;
    private final TreeSet<Candidate> pool = new TreeSet<>(Comparator.comparingLong(Candidate::merit)
            .thenComparingInt(Candidate::database)
            .thenComparing(Candidate::key));

    EvictionCandidates(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Null if the policy leaves no key to evict. */
    @Nullable
    Entry next(EvictionPolicy policy, long samples) {
        long eligible = keyspace.databases().stream()
                .mapToLong(database -> eligible(database, policy))
                .sum();
        if (eligible == 0 || policy == EvictionPolicy.NOEVICTION) {
            return null;
        }
        if (policy == EvictionPolicy.VOLATILE_TTL) {
            return keyspace.databases().stream()
                    .filter(database -> database.expiringCount() > 0)
                    .map(database -> database.expiringEntry(0))
                    .min(Comparator.comparingLong(Entry::expiresAt))
                    .orElseThrow();
        }
        if (!policy.goesByIdleTime() && !policy.goesByFrequency()) {
            return draw(policy, eligible);
        }
        for (int i = 0; i < Math.min(samples, MAX_SAMPLES); i++) {
            Entry entry = draw(policy, eligible);
            pool.add(new Candidate(
                    merit(entry, policy), entry.database().number(), entry.key().copy()));
            keyspace.end();
        }
        while (pool.size() > REMEMBERED) {
            pool.pollLast();
        }
        return bestOfPool(policy);
    }

    /** Takes the best candidate that still holds: it may have been deleted or used since it was sampled. */
    private Entry bestOfPool(EvictionPolicy policy) {
        for (Candidate best = pool.pollFirst(); best != null; best = pool.pollFirst()) {
            Entry entry = keyspace.database(best.database()).stored(best.key());
            if (entry != null
                    && merit(entry, policy) <= best.merit()
                    && (policy.takesAnyKey() || entry.expiresAt() != Entry.NEVER)) {
                return entry;
            }
        }
        return requireNonNull(next(policy, 1));
    }

    /** Any eligible key, whichever database it is in. */
    private Entry draw(EvictionPolicy policy, long eligible) {
        long rank = keyspace.random().nextLong(eligible);
        int number = 0;
        while (rank >= eligible(keyspace.database(number), policy)) {
            rank -= eligible(keyspace.database(number++), policy);
        }
        Database database = keyspace.database(number);
        return policy.takesAnyKey() ? database.randomStoredEntry() : database.expiringEntry(rank);
    }

    /** A key's rank for eviction. The lowest goes first. */
    private long merit(Entry entry, EvictionPolicy policy) {
        return policy.goesByFrequency() ? entry.frequency() : keyspace.nowMillis() / 1000 - entry.idleSeconds();
    }

    private static long eligible(Database database, EvictionPolicy policy) {
        return policy.takesAnyKey() ? database.size() : database.expiringCount();
    }
}
