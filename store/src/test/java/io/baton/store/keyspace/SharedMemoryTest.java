package io.baton.store.keyspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.baton.protocol.Bytes;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.list.ListType;
import io.baton.store.type.list.ListValue;
import io.baton.store.value.EncodingLimits;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The count of the data's memory while copies and snapshots share it. */
class SharedMemoryTest {
    private final Keyspace keyspace = new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));
    private final Database database = keyspace.database(0);
    private final Random random = new Random(9);

    @AfterEach
    void close() {
        keyspace.close();
    }

    @Test
    void theCountIsThatOfTheSameChangesWithoutSnapshotsAndEndsAtZero() {
        var twin = new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));
        for (int round = 0; round < 12; round++) {
            try (Snapshot snapshot = keyspace.startSnapshot()) {
                for (int step = 0; step < 40; step++) {
                    long seed = random.nextLong();
                    change(database, new Random(seed));
                    change(twin.database(0), new Random(seed));
                    if (step % 10 == 0 && !snapshot.isFinished()) {
                        snapshot.next();
                    }
                }
                // A node that is copied for a snapshot loses its spare room.
                assertThat(keyspace.usedBytes()).isCloseTo(twin.usedBytes(), withinPercentage(1));
            }
        }
        twin.close();
        IntStream.range(0, 6).forEach(key -> database.delete(Bytes.of(key)));
        keyspace.reclaimer().reclaimAll();
        assertThat(keyspace.usedBytes()).isZero();
        assertThat(keyspace.allocatedBytes()).isZero();
    }

    @Test
    void compactionNeedsLittleMemoryOfItsOwn() {
        Bytes value = Bytes.wrap(new byte[1000]);
        for (int key = 0; key < 40_000; key++) {
            database.putString(Bytes.of(key), value, Entry.NEVER);
            keyspace.end();
        }
        IntStream.range(0, 40_000).filter(key -> key % 3 == 0).forEach(key -> database.delete(Bytes.of(key)));
        long before = keyspace.reservedBytes();
        long peak = 0;
        keyspace.reclaimer().compact();
        while (keyspace.reclaimer().step()) {
            peak = Math.max(peak, keyspace.reservedBytes());
        }

        assertThat(peak).isLessThan(before + (7 << 20));
        assertThat(keyspace.reservedBytes()).isLessThan(before * 3 / 4);
    }

    private static void change(Database target, Random random) {
        Bytes key = Bytes.of(random.nextInt(6));
        Bytes other = Bytes.of(random.nextInt(6));
        Entry entry = target.find(key);
        int choice = entry == null || key.equals(other) ? 0 : random.nextInt(6);
        if (choice <= 1) {
            ListValue list = ListValue.of(entry == null ? target.create(key, ListType.ENCODING) : entry);
            IntStream.range(0, 1 + random.nextInt(3000))
                    .forEach(i -> list.push(ListValue.End.RIGHT, Bytes.wrap(new byte[100])));
        } else if (choice == 2) {
            target.put(other, entry, Entry.NEVER);
        } else if (choice == 3) {
            target.moveHere(other, entry);
        } else if (choice == 4) {
            ListValue.of(entry).removeRange(0, ListValue.of(entry).size() / 2);
        } else {
            target.delete(entry);
        }
        target.keyspace().end();
        target.keyspace().reclaimer().reclaimAll();
    }
}
