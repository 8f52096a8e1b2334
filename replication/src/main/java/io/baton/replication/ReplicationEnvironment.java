package io.baton.replication;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** Everything that replication gets from outside: time, connections, randomness, options and the data. */
public record ReplicationEnvironment(
        Clock clock, Dialer dialer, RandomGenerator random, ReplicationSettings settings, DataNode node) {
    public long now() {
        return clock.monotonicMillis();
    }

    boolean hasTimedOut(long lastSignOfLifeMillis) {
        return now() - lastSignOfLifeMillis > settings.timeoutMillis();
    }

    /** Forty hexadecimal digits, the shape of replication ids and end-of-snapshot marks. */
    public String randomId() {
        byte[] id = new byte[20];
        random.nextBytes(id);
        return HexFormat.of().formatHex(id);
    }
}
