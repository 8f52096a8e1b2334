package io.baton.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.value.EncodingLimits;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ContainerLimitTest {
    private static final Bytes VALUE = Bytes.wrap(new byte[1000]);

    private final Keyspace keyspace = new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));

    @AfterEach
    void close() {
        keyspace.close();
    }

    @Test
    void dataStopsShortOfWhatTheJvmLeavesAndDeletingMakesRoomAtOnce() {
        var limit = new ContainerLimit(160 << 20);
        int keys = 0;
        while (keys < 100_000 && !limit.isReachedBy(keyspace)) {
            keyspace.database(0).putString(Bytes.of("key" + keys++), VALUE, Entry.NEVER);
            keyspace.end();
        }

        assertThat(keyspace.reservedBytes()).isBetween(48L << 20, 64L << 20);
        assertThat(ContainerLimit.NONE.isReachedBy(keyspace)).isFalse();

        for (int i = 0; i < keys; i += 100) {
            keyspace.database(0).delete(Bytes.of("key" + i));
            keyspace.end();
        }

        assertThat(limit.isReachedBy(keyspace)).isFalse();
    }
}
