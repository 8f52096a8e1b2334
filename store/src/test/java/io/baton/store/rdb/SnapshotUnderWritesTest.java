package io.baton.store.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.Values;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever happens to the data while a snapshot is written, the dump holds the data as it was at the start. */
class SnapshotUnderWritesTest {
    private final Data data = new Data();
    private final Keyspace keyspace = data.keyspace;
    private Random random;
    private long nowMillis;

    @AfterEach
    void close() {
        data.close();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void theDumpIsTheDataAtTheStart(long seed) throws IOException {
        random = new Random(seed);
        for (int round = 0; round < 3; round++) {
            IntStream.range(0, 15_000).forEach(i -> write(false));
            abandonASnapshot();
            Map<String, String> atStart = data.contents();

            byte[] dump = data.dump(() -> write(true));

            try (Data loaded = Data.loadedFrom(dump)) {
                assertThat(loaded.contents()).isEqualTo(atStart);
            }
        }
        deleteEveryKey();
        assertThat(keyspace.usedBytes()).isZero();
    }

    private void abandonASnapshot() {
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            for (int i = 0; i < 500; i++) {
                snapshot.next();
                write(false);
            }
        }
    }

    private void write(boolean mayBeDrastic) {
        keyspace.begin(nowMillis++, ExpiryPolicy.DELETE);
        Database database = keyspace.database(random.nextInt(3));
        int dice = random.nextInt(3_000);
        if (dice == 0 && mayBeDrastic) {
            keyspace.flush(database);
        } else if (dice == 1 && mayBeDrastic && random.nextInt(4) == 0) {
            keyspace.flushAll();
        } else if (dice < 5) {
            keyspace.swap(database, keyspace.database(random.nextInt(3)));
        } else if (dice < 10) {
            keyspace.reclaimer().compact();
        } else if (dice < 300) {
            keyspace.reclaimer().step();
            database.expireOne();
        } else if (dice < 900) {
            changeKey(database);
        } else {
            changeValue(data.values.in(database), database);
        }
        keyspace.end();
    }

    private void changeKey(Database database) {
        Entry entry = database.randomEntry();
        if (entry == null || entry.key().toString().endsWith("big")) {
            return;
        }
        Database other = keyspace.database((database.number() + 1) % 3);
        switch (random.nextInt(4)) {
            case 0 -> database.delete(entry);
            case 1 -> entry.setExpiry(random.nextBoolean() ? Entry.NEVER : nowMillis + random.nextInt(5_000));
            default -> other.put(entry.key().copy(), entry, entry.expiresAt());
        }
    }

    private void changeValue(Values values, Database database) {
        String suffix = random.nextInt(3) == 0 ? "big" : "" + random.nextInt(400);
        Bytes word = Bytes.of(
                random.nextBoolean()
                        ? "" + random.nextInt(3_000)
                        : "w".repeat(random.nextInt(70)) + random.nextInt(40));
        switch (random.nextInt(7)) {
            case 0 ->
                database.putString(
                        Bytes.of("string" + suffix), word, random.nextBoolean() ? Entry.NEVER : nowMillis + 900);
            case 1 -> {
                StringValue blob = values.findString(Bytes.of("blob" + suffix));
                blob = blob != null ? blob : database.putString(Bytes.of("blob" + suffix), word, Entry.NEVER);
                int offset = random.nextInt(suffix.equals("big") ? 1_200_000 : 100);
                blob.edit(offset + 1).put(offset, (byte) random.nextInt());
            }
            case 2 ->
                values.findOrCreateList(Bytes.of("list" + suffix))
                        .push(ListValue.End.values()[random.nextInt(2)], word);
            case 3 -> values.findOrCreateSet(Bytes.of("set" + suffix)).add(word);
            case 4 -> values.findOrCreateHash(Bytes.of("hash" + suffix)).put(word, Bytes.of(nowMillis));
            case 5 -> values.findOrCreateSortedSet(Bytes.of("zset" + suffix)).put(word, random.nextInt(50) / 4.0);
            default -> changeStream(values.findOrCreateStream(Bytes.of("stream" + suffix)), word);
        }
    }

    private void changeStream(StreamValue stream, Bytes word) {
        var id = new StreamId(nowMillis, random.nextInt(3));
        stream.append(id, List.of(Bytes.of("field" + random.nextInt(2)), word));
        StreamGroups groups = stream.groups();
        Bytes name = Bytes.of("group" + random.nextInt(2));
        StreamGroups.ConsumerGroup group =
                groups.find(name) != null ? groups.find(name) : groups.create(name, id, StreamValue.UNKNOWN);
        groups.assign(
                group, id, groups.markSeen(group, Bytes.of("reader" + random.nextInt(3)), nowMillis), nowMillis, 1);
        if (random.nextInt(4) == 0) {
            stream.delete(stream.idAt(random.nextLong(stream.size())));
        }
    }

    private void deleteEveryKey() {
        for (Database database : keyspace.databases()) {
            while (database.size() > 0) {
                database.delete(database.randomStoredEntry());
                keyspace.end();
            }
        }
        keyspace.reclaimer().reclaimAll();
    }
}
