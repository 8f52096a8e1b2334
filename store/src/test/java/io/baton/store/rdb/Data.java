package io.baton.store.rdb;

import io.baton.platform.jdk.JdkWorkers;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.Values;
import io.baton.store.type.hash.HashType;
import io.baton.store.type.set.SetType;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamType;
import io.baton.store.type.stream.StreamValue;
import io.baton.store.type.string.StringType;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** A keyspace for tests, with the means to dump it, load it, and see all that is in it. */
final class Data implements AutoCloseable {
    final Keyspace keyspace = new Keyspace(3, 11, BuiltInTypes.with(EncodingLimits.DEFAULTS));
    final Values values = new Values();

    static Data loadedFrom(byte[] dump) throws IOException {
        var data = new Data();
        try {
            data.keyspace.begin(0, ExpiryPolicy.IGNORE);
            new RdbReader(new ByteArrayInputStream(dump), data.keyspace, new JdkWorkers()).read(true, () -> {});
            return data;
        } catch (IOException failure) {
            data.close();
            throw failure;
        }
    }

    /** Dumps the data as it is now, calling back between the steps. */
    byte[] dump(Runnable betweenSteps) {
        var dump = new ByteArrayOutputStream();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            var writer = new RdbWriter(snapshot, keyspace, DumpMetadata.NONE, 0, RdbDialect.REDIS);
            var encoder = new RdbEncoder(true, true);
            var buffer = new RdbBuffer();
            boolean more = true;
            while (more) {
                more = writer.writeSome(buffer);
                dump.writeBytes(encoder.encode(buffer).toArray());
                buffer.clear();
                betweenSteps.run();
            }
            dump.writeBytes(encoder.trailer().toArray());
        }
        return dump.toByteArray();
    }

    /** Each key, as "database:key", with its type, expiry time and contents. */
    Map<String, String> contents() {
        Map<String, String> all = new TreeMap<>();
        for (Database database : keyspace.databases()) {
            database.scan(
                    0,
                    Long.MAX_VALUE,
                    entry -> all.put(
                            database.number() + ":" + entry.key(),
                            entry.type().name()
                                    + (entry.expiresAt() == Entry.NEVER ? " " : "@" + entry.expiresAt() + " ")
                                    + describe(entry)));
        }
        keyspace.end();
        return all;
    }

    @Override
    public void close() {
        keyspace.close();
    }

    private static String describe(StreamGroups.PendingEntry pending) {
        return "Pending[id=%s, reader=%s, deliveredMillis=%s, deliveries=%s]"
                .formatted(pending.id(), pending.consumer(), pending.deliveredMillis(), pending.deliveries());
    }

    private String describe(Entry entry) {
        if (entry.type() instanceof StringType) {
            return entry.string().bytes().toString();
        }
        List<String> elements = new ArrayList<>();
        if (entry.type() instanceof StreamType) {
            StreamValue stream = values.stream(entry);
            stream.visit(0, Long.MAX_VALUE, false, item -> elements.add(item.id() + "" + item.fieldsAndValues()));
            StreamGroups groups = stream.groups();
            for (int i = 0; i < groups.count(); i++) {
                StreamGroups.ConsumerGroup group = groups.at(i);
                elements.add(group.name() + " at " + group.lastDelivered() + " read " + group.entriesRead());
                LongStream.range(0, groups.pendingCount(group))
                        .forEach(rank -> elements.add(describe(groups.pendingAt(group, rank))));
            }
            return elements + " last " + stream.lastId() + " added " + stream.entriesAdded();
        }
        CollectionValue collection = values.collection(entry);
        for (boolean more = collection.seek(0); more; more = collection.next()) {
            elements.add(collection.element() + (collection.detail() == null ? "" : "=" + collection.detail()));
        }
        if (entry.type() instanceof SetType || entry.type() instanceof HashType) {
            Collections.sort(elements);
        }
        return elements.toString();
    }
}
