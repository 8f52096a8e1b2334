package io.baton.server.debug;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Type;
import io.baton.store.type.CollectionValue;
import io.baton.store.type.ListValue;
import io.baton.store.type.Values;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Redis's fingerprint of data: SHA-1 sums, chained where order matters and combined by XOR where it does not. */
final class Digest {
    private static final int BYTES = 20;
    private static final Map<Type, Integer> TYPE_NUMBERS =
            Map.of(Type.STRING, 0, Type.LIST, 1, Type.SET, 2, Type.ZSET, 3, Type.HASH, 4, Type.STREAM, 6);

    private final MessageDigest sha1;
    private final byte[] state = new byte[BYTES];

    private Digest(MessageDigest sha1) {
        this.sha1 = sha1;
    }

    static String of(Keyspace keyspace, Values values) {
        Digest all = create();
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                all.chain(bigEndian(database.number()));
                database.scan(
                        0,
                        Long.MAX_VALUE,
                        entry -> all.combine(all.fresh()
                                .chain(entry.key())
                                .addValue(entry, values)
                                .bytes()));
            }
        }
        return all.toString();
    }

    static String of(@Nullable Entry entry, Values values) {
        return (entry == null ? create() : create().addValue(entry, values)).toString();
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(state);
    }

    private Digest addValue(Entry entry, Values values) {
        chain(bigEndian(requireNonNull(TYPE_NUMBERS.get(entry.type()))));
        switch (entry.type()) {
            case STRING -> chain(entry.string().bytes());
            case STREAM ->
                values.stream(entry).visit(0, Long.MAX_VALUE, false, item -> {
                    chain(Bytes.of(item.id().toString().replace('-', '.')));
                    item.fieldsAndValues().forEach(this::chain);
                });
            case LIST, SET, ZSET, HASH -> addElements(values.collection(entry));
        }
        return entry.expiresAt() == Entry.NEVER ? this : combine(Bytes.of("!!expire!!"));
    }

    private void addElements(CollectionValue collection) {
        for (boolean more = collection.seek(0); more; more = collection.next()) {
            Bytes detail = collection.detail();
            if (collection instanceof ListValue) {
                chain(collection.element());
            } else {
                combine(
                        detail == null
                                ? collection.element()
                                : fresh().chain(collection.element())
                                        .chain(detail)
                                        .bytes());
            }
        }
    }

    private Digest combine(Bytes data) {
        sha1.update(data.array(), data.offset(), data.length());
        byte[] sum = sha1.digest();
        for (int i = 0; i < BYTES; i++) {
            state[i] ^= sum[i];
        }
        return this;
    }

    private Digest chain(Bytes data) {
        combine(data);
        System.arraycopy(sha1.digest(state), 0, state, 0, BYTES);
        return this;
    }

    private Digest fresh() {
        return new Digest(sha1);
    }

    private Bytes bytes() {
        return Bytes.wrap(state);
    }

    private static Bytes bigEndian(int number) {
        return Bytes.wrap(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
    }

    private static Digest create() {
        try {
            return new Digest(MessageDigest.getInstance("SHA-1"));
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("every Java has SHA-1", impossible);
        }
    }
}
