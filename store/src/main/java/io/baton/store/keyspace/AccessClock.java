package io.baton.store.keyspace;

import java.util.random.RandomGenerator;

/**
 * Keeps the 24 bits per key that eviction goes by: the second of its last use, or a decaying logarithmic count of uses.
 */
public final class AccessClock {
    private static final int SECONDS_MASK = (1 << 24) - 1;
    private static final int MINUTES_MASK = (1 << 16) - 1;
    private static final int MAX_COUNT = 255;
    // A new key starts above zero, or it would be evicted before it had a chance to be used.
    private static final int FIRST_COUNT = 5;

    private final RandomGenerator random;
    private long nowMillis;
    private boolean countsFrequency;
    private boolean idleTimesMatter;
    private long logFactor;
    private long decayMinutes;

    AccessClock(RandomGenerator random) {
        this.random = random;
    }

    public void configure(boolean frequency, boolean idleTimes, long frequencyLogFactor, long frequencyDecayMinutes) {
        countsFrequency = frequency;
        idleTimesMatter = idleTimes;
        logFactor = frequencyLogFactor;
        decayMinutes = frequencyDecayMinutes;
    }

    /** Whether dumps should keep idle times, because eviction goes by them. */
    public boolean idleTimesMatter() {
        return idleTimesMatter;
    }

    public boolean countsFrequency() {
        return countsFrequency;
    }

    /** The time as the 24 bits hold it. */
    public int seconds() {
        return (int) (nowMillis / 1000) & SECONDS_MASK;
    }

    void configureLike(AccessClock other) {
        configure(other.countsFrequency, other.idleTimesMatter, other.logFactor, other.decayMinutes);
    }

    void setTime(long millis) {
        nowMillis = millis;
    }

    int first() {
        return countsFrequency ? withFrequency(FIRST_COUNT) : seconds();
    }

    int touched(int access) {
        if (!countsFrequency) {
            return seconds();
        }
        int count = frequency(access);
        boolean counts = random.nextDouble() * (Math.max(0, count - FIRST_COUNT) * logFactor + 1) < 1;
        return withFrequency(counts ? Math.min(MAX_COUNT, count + 1) : count);
    }

    long idleSeconds(int access) {
        return ((long) seconds() - access) & SECONDS_MASK;
    }

    int withIdleSeconds(long idle) {
        return (int) (seconds() - Math.min(idle, SECONDS_MASK)) & SECONDS_MASK;
    }

    int frequency(int access) {
        long decay = decayMinutes == 0 ? 0 : ((minutes() - (access >>> Byte.SIZE)) & MINUTES_MASK) / decayMinutes;
        return (int) Math.max(0, (access & MAX_COUNT) - decay);
    }

    int withFrequency(int count) {
        return minutes() << Byte.SIZE | count;
    }

    private int minutes() {
        return (int) (nowMillis / 60_000) & MINUTES_MASK;
    }
}
