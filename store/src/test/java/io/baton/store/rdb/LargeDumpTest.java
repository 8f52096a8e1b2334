package io.baton.store.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Dumps of many batches, which a second thread stores while the first reads on. */
class LargeDumpTest {
    @AfterEach
    void theHelperEnds() {
        await().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("baton-store")));
    }

    @Test
    void stringsOfAnySizeAndCollectionsArriveWhole() throws IOException {
        var random = new Random(1);
        try (var data = new Data()) {
            for (int i = 0; i < 120_000; i++) {
                Database database = data.keyspace.database(i % 10 == 0 ? 2 : 0);
                if (random.nextInt(5000) == 0) {
                    data.values.in(database).findOrCreateHash(Bytes.of(i)).put(Bytes.of("field"), Bytes.of(i));
                } else {
                    Bytes value = repetitive(random, random.nextInt(1000) == 0 ? 20_000 : 80);
                    database.putString(Bytes.of(i), value, i % 7 == 0 ? i : Entry.NEVER);
                }
                data.keyspace.end();
            }
            try (Data loaded = Data.loadedFrom(data.dump(() -> {}))) {
                assertThat(loaded.contents()).isEqualTo(data.contents());
                assertThat(loaded.keyspace.database(0).stored(Bytes.of(119_999)))
                        .isNotNull();
            }
        }
    }

    @Test
    void aKeyThatComesTwiceIsNamed() {
        RdbBuffer dump = beginDump(20_000);
        for (int i = 0; i < 20_000; i++) {
            putString(dump, "key" + (i == 9_000 ? 5 : i));
        }
        assertThatThrownBy(() -> Data.loadedFrom(endDump(dump)))
                .hasMessageContaining("duplicated key (in key \"key5\")");
    }

    @Test
    void aDumpThatEndsAmidTheBatchesIsRefused() {
        RdbBuffer dump = beginDump(20_000);
        for (int i = 0; i < 20_000; i++) {
            putString(dump, "key" + i);
        }
        byte[] whole = endDump(dump);
        assertThatThrownBy(() -> Data.loadedFrom(Arrays.copyOf(whole, whole.length / 2)))
                .hasMessageContaining("Unexpected EOF");
    }

    @Test
    void anOverstatedSizeTakesLittleMemory() throws IOException {
        for (long stated : new long[] {150_000, 1L << 40, -1}) {
            RdbBuffer dump = beginDump(stated);
            for (int i = 0; i < 10_000; i++) {
                putString(dump, "key" + i);
            }
            try (Data loaded = Data.loadedFrom(endDump(dump))) {
                assertThat(loaded.contents()).hasSize(10_000);
                assertThat(loaded.keyspace.usedBytes()).isLessThan(3 << 20);
            }
        }
    }

    /** Short and long runs of patterns of any period, so that matches overlap their own output. */
    private static Bytes repetitive(Random random, int maxLength) {
        byte[] bytes = new byte[random.nextInt(maxLength)];
        int period = 1 + random.nextInt(random.nextBoolean() ? 4 : 300);
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = i < period || random.nextInt(400) == 0 ? (byte) random.nextInt() : bytes[i - period];
        }
        return Bytes.wrap(bytes);
    }

    private static RdbBuffer beginDump(long statedKeys) {
        return new RdbBuffer()
                .putRaw(Bytes.of("REDIS0010"))
                .putByte(RdbFormat.DATABASE_SIZE)
                .putLength(statedKeys)
                .putLength(0);
    }

    private static void putString(RdbBuffer dump, String key) {
        dump.putByte(RdbFormat.STRING)
                .putLength(key.length())
                .putRaw(Bytes.of(key))
                .putLength(0);
    }

    /** A checksum of zero means none. */
    private static byte[] endDump(RdbBuffer dump) {
        dump.putByte(RdbFormat.END);
        return Arrays.copyOf(dump.contents().toArray(), dump.size() + Long.BYTES);
    }
}
