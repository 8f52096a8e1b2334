package io.baton.it.durable;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** What clients that append to lists were told, to be checked against the lists as they are in the end. */
final class History {
    /** A reply that showed the element at this index of the list. */
    private record Sighting(String list, long index, String element) {}

    private final Queue<Sighting> sightings = new ConcurrentLinkedQueue<>();
    private final Map<String, Long> knownLengths = new ConcurrentHashMap<>();
    private final Queue<String> staleReads = new ConcurrentLinkedQueue<>();
    private final AtomicLong lengthsRead = new AtomicLong();
    private final Set<String> refused = ConcurrentHashMap.newKeySet();
    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();

    /** Elements are {@code client:number}, and each client counts upward. */
    static String element(int client, long number) {
        return client + ":" + number;
    }

    void onAppended(String list, long length, String element) {
        onSeen(list, length, element);
        acknowledged.add(element);
    }

    /** A master has said that its list is this long, and ends with this element. */
    void onSeen(String list, long length, String element) {
        sightings.add(new Sighting(list, length - 1, element));
        knownLengths.merge(list, length, Math::max);
    }

    /** The greatest length that any client has been told so far. A read that starts now must not show less. */
    long knownLength(String list) {
        return knownLengths.getOrDefault(list, 0L);
    }

    void onLengthRead(String list, long knownAtStart, long length) {
        lengthsRead.incrementAndGet();
        knownLengths.merge(list, length, Math::max);
        if (length < knownAtStart) {
            staleReads.add("stale read: " + list + " had " + length + " elements after it had " + knownAtStart);
        }
    }

    long lengthsRead() {
        return lengthsRead.get();
    }

    /** The error said that the write was not applied. */
    void onRefused(String element) {
        refused.add(element);
    }

    long acknowledged() {
        return acknowledged.size();
    }

    /** Everything that is stale, missing, doubled, out of order or there in spite of a refusal. */
    List<String> violations(Map<String, List<String>> lists) {
        List<String> found = new ArrayList<>(staleReads);
        for (Sighting sighting : sightings) {
            List<String> list = lists.getOrDefault(sighting.list(), List.of());
            if (sighting.index() >= list.size()
                    || !list.get((int) sighting.index()).equals(sighting.element())) {
                found.add("missing or moved: " + sighting);
            }
        }

        Set<String> all = new HashSet<>();
        lists.forEach((name, list) -> {
            Map<String, Long> lastOfClient = new HashMap<>();
            for (String element : list) {
                if (!all.add(element) || refused.contains(element)) {
                    found.add("doubled or refused: " + element);
                }
                // A write whose answer never came may still take effect at any time.
                String[] parts = element.split(":", 2);
                long number = Long.parseLong(parts[1]);
                if (number < lastOfClient.getOrDefault(parts[0], -1L) && acknowledged.contains(element)) {
                    found.add("out of order: " + element + " in " + name);
                }
                lastOfClient.merge(parts[0], number, Math::max);
            }
        });
        return found;
    }
}
