package io.baton.store.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.value.EncodingLimits;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyspaceTest {
    private final Keyspace keyspace = new Keyspace(2, 7, BuiltInTypes.with(EncodingLimits.DEFAULTS));
    private final Database database = keyspace.database(0);

    @AfterEach
    void close() {
        keyspace.close();
        assertThat(keyspace.reservedBytes()).isZero();
    }

    @Test
    void everySizeHasAClassThatWastesAnEighthAtMost() {
        for (int bytes = 1; bytes <= SizeClass.MAX_BLOCK_BYTES; bytes++) {
            int block = new SizeClass(SizeClass.indexFor(bytes)).blockBytes;
            assertThat(block % 8 == 0 && block >= bytes && block < bytes + Math.max(8, bytes / 8 + 1))
                    .as("%d in %d", bytes, block)
                    .isTrue();
        }
    }

    @Test
    void aScanMeetsEveryLastingKeyWhileTheIndexGrowsAndShrinks() {
        put("lasting", 0, 2_000, Entry.NEVER);
        Set<String> met = new HashSet<>();
        long cursor = 0;
        int round = 0;
        do {
            cursor = database.scan(cursor, 100, entry -> met.add(entry.key().toString()));
            if (++round % 20 == 3) {
                put("passing", 0, 30_000, Entry.NEVER);
            } else if (round % 20 == 13) {
                delete("passing", 30_000, 1);
            }
        } while (cursor != 0);

        assertThat(met).filteredOn(key -> key.startsWith("lasting")).hasSize(2_000);
    }

    @Test
    void deletingEveryKeyReturnsAllMemory() {
        put("key", 0, 50_000, 5_000);
        assertThat(database.expiringCount()).isEqualTo(50_000);

        delete("key", 50_000, 1);
        keyspace.reclaimer().reclaimAll();

        assertThat(database.size()).isZero();
        assertThat(keyspace.usedBytes()).isZero();
    }

    @Test
    void flushingOneDatabaseReturnsItsMemory() {
        keyspace.database(1).putString(Bytes.of("other"), Bytes.EMPTY, Entry.NEVER);
        long before = keyspace.usedBytes();
        put("key", 0, 20_000, 5_000);

        keyspace.flush(database);
        keyspace.reclaimer().reclaimAll();

        assertThat(keyspace.usedBytes()).isEqualTo(before);
    }

    @Test
    void compactionGivesSparseSlabsBackAndKeepsTheData() {
        put("key", 0, 300_000, 5_000);
        long full = keyspace.reservedBytes();
        delete("key", 300_000, 10);

        keepUpAt(0);

        assertThat(keyspace.reservedBytes()).isLessThan(full / 4);
        for (int i = 0; i < 300_000; i += 10) {
            assertThat(database.find(Bytes.of("key" + i)).string().bytes()).hasToString(valueOf(i));
        }
        keyspace.begin(6_000, ExpiryPolicy.DELETE);
        while (database.expireOne()) {
            keyspace.end();
        }
        assertThat(keyspace.counts().expired).isEqualTo(30_000);
    }

    @Test
    void aLittleWasteIsCompactedOnlyOnceItHasStoppedGrowing() {
        for (int i = 0; i < 100_000; i++) {
            database.putString(Bytes.of("key" + i), Bytes.of("v".repeat(1_000)), Entry.NEVER);
        }
        keepUpAt(0);
        long full = keyspace.reservedBytes();
        delete("key", 15_000, 10);

        keepUpAt(10_000);
        assertThat(keyspace.reservedBytes()).isGreaterThan(full - (1 << 20));

        keepUpAt(13_000);
        assertThat(keyspace.reservedBytes()).isLessThan(full - (8 << 20));
    }

    @ParameterizedTest
    @CsvSource({"DELETE,false,0", "DELETE_LOCALLY,false,0", "HIDE,false,1", "IGNORE,true,1"})
    void anExpiredKeyIsTreatedAsThePolicySays(ExpiryPolicy policy, boolean visible, long left) {
        put("key", 0, 1, 100);

        keyspace.begin(101, policy);

        assertThat(database.find(Bytes.of("key0")) != null).isEqualTo(visible);
        assertThat(database.size()).isEqualTo(left);
    }

    @Test
    void aReplicaActivelyExpiresOnlyWhatItsOwnClientsSet() {
        keyspace.begin(0, ExpiryPolicy.IGNORE);
        put("masters", 0, 1, 100);
        keyspace.begin(0, ExpiryPolicy.DELETE_LOCALLY);
        put("own", 0, 1, 100);

        keyspace.begin(200, ExpiryPolicy.DELETE_LOCALLY);

        assertThat(database.expireOne()).isTrue();
        assertThat(database.expireOne()).isFalse();
        assertThat(database.stored(Bytes.of("masters0"))).isNotNull();
    }

    private void keepUpAt(long millis) {
        keyspace.begin(millis, ExpiryPolicy.DELETE);
        while (keyspace.reclaimer().step()) {
            keyspace.end();
        }
    }

    private void put(String prefix, int from, int to, long expiresAt) {
        for (int i = from; i < to; i++) {
            database.putString(Bytes.of(prefix + i), Bytes.of(valueOf(i)), expiresAt);
            keyspace.end();
        }
    }

    /** Spares every nth key, unless n is 1. */
    private void delete(String prefix, int count, int n) {
        for (int i = 0; i < count; i++) {
            if (n == 1 || i % n != 0) {
                assertThat(database.delete(Bytes.of(prefix + i))).isTrue();
                keyspace.end();
            }
        }
    }

    private static String valueOf(int number) {
        return "v".repeat(60) + number;
    }
}
