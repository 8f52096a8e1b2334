package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The latest hello of each sentinel that watches this server, by its id, and what they add up to. */
final class SentinelHellos {
    private static final int MAX_SENTINELS = 64;

    /** A sentinel is forgotten when another is heard this long after its last hello. */
    private static final long FORGET_MILLIS = 60_000;

    /** Redis's sentinels take up to about half of this from an election to announcing its result. */
    private static final long ELECTION_MILLIS = 5000;

    private record ReceivedHello(Hello hello, boolean namesMe, long atMillis) {}

    private final Map<String, ReceivedHello> latest = new LinkedHashMap<>();
    private long currentEpoch;
    private long epochRoseMillis;

    SentinelHellos(long currentEpoch) {
        this.currentEpoch = currentEpoch;
    }

    void add(Hello hello, boolean namesMe, long nowMillis) {
        latest.values()
                .removeIf(heard -> nowMillis - heard.atMillis() > FORGET_MILLIS
                        || !heard.hello().group().equals(hello.group())
                        // A sentinel that lost its file comes back at its address with a new id.
                        || heard.hello().sender().equals(hello.sender()));
        if (latest.size() < MAX_SENTINELS || latest.containsKey(hello.senderId())) {
            latest.put(hello.senderId(), new ReceivedHello(hello, namesMe, nowMillis));
        }
        long highest = highest(Hello::currentEpoch);
        if (highest > currentEpoch) {
            epochRoseMillis = nowMillis;
        }
        currentEpoch = highest;
    }

    void clear() {
        latest.clear();
    }

    int count() {
        return latest.size();
    }

    long currentEpoch() {
        return currentEpoch;
    }

    long configEpoch() {
        return highest(Hello::configEpoch);
    }

    boolean heardSince(long millis) {
        return latest.values().stream().anyMatch(heard -> heard.atMillis() >= millis);
    }

    List<Address> lastHeardFirst() {
        return latest.values().stream()
                .sorted(Comparator.comparingLong(ReceivedHello::atMillis).reversed())
                .map(heard -> heard.hello().sender())
                .toList();
    }

    /**
     * Until when a hello that names the old master may merely precede the result of an election. A rise of the current
     * epoch is all that a hello shows of one.
     */
    long electionEndsMillis() {
        return epochRoseMillis == 0 || currentEpoch <= configEpoch() ? 0 : epochRoseMillis + ELECTION_MILLIS;
    }

    /** Whether a majority has named this server since then, and none knows of a later configuration. */
    boolean confirmMe(long sinceMillis, int rememberedCount) {
        long from = Math.max(sinceMillis, electionEndsMillis());
        long votes = newest().filter(heard -> heard.namesMe() && heard.atMillis() >= from)
                .count();
        return votes > Math.max(rememberedCount, latest.size()) / 2;
    }

    /** When the newest configuration last named another master, if that is newer than this epoch; else zero. */
    long rivalNamedMillis(long afterEpoch) {
        return newest().filter(heard -> !heard.namesMe() && heard.hello().configEpoch() > afterEpoch)
                .mapToLong(ReceivedHello::atMillis)
                .max()
                .orElse(0);
    }

    private Stream<ReceivedHello> newest() {
        long epoch = configEpoch();
        return latest.values().stream().filter(heard -> heard.hello().configEpoch() == epoch);
    }

    private long highest(ToLongFunction<Hello> epoch) {
        return latest.values().stream()
                .map(ReceivedHello::hello)
                .mapToLong(epoch)
                .max()
                .orElse(0);
    }
}
