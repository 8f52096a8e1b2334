package io.baton.store.extension;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.platform.jdk.JdkWorkers;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Requests;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.export.CommandRewriter;
import io.baton.store.export.DataDigest;
import io.baton.store.extension.TallyType.Tally;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.keyspace.ValueTypes;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.DumpPayload;
import io.baton.store.rdb.RdbReader;
import io.baton.store.rdb.RdbWriter;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.Values;
import io.baton.store.value.EncodingLimits;
import io.baton.store.value.WrongTypeException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Takes a type that is defined outside the product, with its public types alone, through all that the store does. */
class NewValueTypeTest {
    private static final Bytes KEY = Bytes.of("votes");
    private static final Bytes COPY = Bytes.of("copy");
    private static final ValueTypes BUILT_IN = BuiltInTypes.with(EncodingLimits.DEFAULTS);

    private final Keyspace keyspace = new Keyspace(1, 1, BUILT_IN.plus(new TallyType(100)));
    private final Database database = keyspace.database(0);
    private final Values values = new Values().in(database);

    @BeforeEach
    void begin() {
        keyspace.begin(0, ExpiryPolicy.DELETE);
    }

    @AfterEach
    void close() {
        keyspace.close();
    }

    @Test
    void itIsNamedAndToldApartFromOtherTypes() {
        Entry entry = fill(1).entry();

        assertThat(entry.type().name()).isEqualTo("tally");
        assertThat(entry.encodingName()).isEqualTo("tally-tree");
        assertThatThrownBy(() -> values.findHash(KEY)).isInstanceOf(WrongTypeException.class);
        assertThatThrownBy(() -> values.collection(entry)).isInstanceOf(WrongTypeException.class);
    }

    @Test
    void aCopyHasTheSameDigestUntilOneOfThemChanges() {
        Tally original = fill(1000);
        Entry copy = database.put(COPY, original.entry(), Entry.NEVER);
        String digest = DataDigest.ofValue(original.entry());
        assertThat(DataDigest.ofValue(copy)).isEqualTo(digest);

        original.add(Bytes.of("name7"), 5);

        assertThat(DataDigest.ofValue(original.entry())).isNotEqualTo(digest);
        assertThat(DataDigest.ofValue(copy)).isEqualTo(digest);
        assertThat(copy.view(Tally.class).total()).isEqualTo(1000);
    }

    @Test
    void itsMemoryIsMeasuredAndGivenBack() {
        long emptyBytes = keyspace.usedBytes();
        Entry entry = fill(5000).entry();
        long takenBytes = keyspace.usedBytes() - emptyBytes;
        assertThat(entry.memoryBytes()).isGreaterThan(50_000).isBetween(takenBytes / 2, takenBytes * 2);

        database.put(COPY, entry, Entry.NEVER);
        database.delete(KEY);
        database.putString(COPY, Bytes.of("another type"), Entry.NEVER);
        database.delete(COPY);
        keyspace.reclaimer().reclaimAll();

        assertThat(keyspace.usedBytes()).isEqualTo(emptyBytes);
    }

    @Test
    void aSnapshotSavesItAsItWasAndLoadsItAgain() throws IOException {
        fill(1000);
        values.findOrCreateSet(COPY).add(Bytes.of("member"));
        String digest = DataDigest.ofAll(keyspace);

        byte[] dump = dumpWhileWriting();

        assertThat(DataDigest.ofAll(keyspace)).isNotEqualTo(digest);
        Keyspace loaded = keyspace.sibling();
        load(dump, loaded);
        keyspace.replaceWith(loaded);
        assertThat(DataDigest.ofAll(keyspace)).isEqualTo(digest);
        assertThat(tally().total()).isEqualTo(1000);
    }

    @Test
    void aKeyspaceWithoutTheTypeRefusesItsValues() {
        fill(1);
        byte[] dump = dumpWhileWriting();
        var other = new Keyspace(1, 1, BUILT_IN);

        assertThatThrownBy(() -> load(dump, other)).hasMessageStartingWith("Unknown RDB encoding type 100");
        assertThatThrownBy(() -> other.draft(TallyType.ENCODING)).hasMessageContaining("tally-tree");
        other.close();
    }

    @Test
    void itTravelsInADumpPayload() throws IOException {
        Entry entry = fill(100).entry();

        Entry restored = DumpPayload.read(payloadOf(entry), keyspace);

        assertThat(DataDigest.ofValue(restored)).isEqualTo(DataDigest.ofValue(entry));
    }

    @Test
    void itIsRewrittenAsItsOwnCommands() {
        fill(2).entry().setExpiry(5000);
        var buffer = new RdbBuffer();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            var rewriter = new CommandRewriter(snapshot, List.of(), Bytes.EMPTY);
            while (rewriter.writeSome(buffer)) {
                tally().add(Bytes.of("too late"), 1);
            }
        }

        assertThat(buffer.contents().toString())
                .isEqualTo(Stream.of(
                                "SELECT 0",
                                "TALLY.ADD votes name0 1",
                                "TALLY.ADD votes name1 1",
                                "PEXPIREAT votes 5000")
                        .map(command -> Requests.encode(command.split(" ", -1)).toString())
                        .collect(Collectors.joining()));
    }

    @Test
    void onlyValuesThatTheirTypeCallsUnfilledAreCleanedUp() {
        tally();
        values.findOrCreateList(Bytes.of("list"));
        values.findOrCreateStream(Bytes.of("stream"));
        values.findOrCreateSet(Bytes.of("filled")).add(KEY);
        database.putString(Bytes.of("string"), Bytes.EMPTY, Entry.NEVER);
        List<String> keys = List.of("votes", "list", "stream", "filled", "string", "absent");

        keys.forEach(key -> database.deleteIfUnfilled(Bytes.of(key)));

        assertThat(keys)
                .filteredOn(key -> database.stored(Bytes.of(key)) != null)
                .containsExactly("stream", "filled", "string");
    }

    @Test
    void typesThatClashAreRefused() {
        assertThatThrownBy(() -> BUILT_IN.plus(new TallyType(4))).hasMessageContaining("RDB code 4");
        assertThatThrownBy(() -> BUILT_IN.plus(new TallyType(250))).hasMessageContaining("RDB code 250");
        assertThatThrownBy(() -> keyspace.types().plus(new TallyType(101))).hasMessageContaining("declared twice");
        assertThatThrownBy(() -> new ValueTypes(List.of(new TallyType(100)))).hasMessageContaining("strings");
    }

    private Tally tally() {
        return values.findOrCreate(KEY, TallyType.class, TallyType.ENCODING).view(Tally.class);
    }

    private Tally fill(int names) {
        Tally tally = tally();
        IntStream.range(0, names).forEach(i -> tally.add(Bytes.of("name" + i), 1));
        return tally;
    }

    private byte[] dumpWhileWriting() {
        var buffer = new RdbBuffer();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            var writer = new RdbWriter(snapshot, keyspace, DumpMetadata.NONE, 0, RdbDialect.REDIS);
            for (int step = 0; writer.writeSome(buffer); step++) {
                tally().add(Bytes.of("name" + step), 1);
                keyspace.end();
            }
        }
        var encoder = new RdbEncoder(true, true);
        return new RdbBuffer()
                .putRaw(encoder.encode(buffer))
                .putRaw(encoder.trailer())
                .contents()
                .toArray();
    }

    private static void load(byte[] dump, Keyspace target) throws IOException {
        new RdbReader(new ByteArrayInputStream(dump), target, new JdkWorkers()).read(true, () -> {});
    }

    private static Bytes payloadOf(Entry entry) {
        var payload = new RdbBuffer();
        new DumpPayload().write(entry, true, RdbDialect.REDIS, payload::putRaw);
        return payload.take();
    }
}
