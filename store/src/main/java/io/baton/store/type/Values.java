package io.baton.store.type;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.keyspace.ValueType;
import io.baton.store.type.hash.HashType;
import io.baton.store.type.hash.HashValue;
import io.baton.store.type.list.ListType;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.set.SetType;
import io.baton.store.type.set.SetValue;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.sortedset.SortedSetValue;
import io.baton.store.type.stream.StreamType;
import io.baton.store.type.stream.StreamValue;
import io.baton.store.type.string.HyperLogLog;
import io.baton.store.type.string.StringType;
import io.baton.store.value.CollectionType;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.InvalidValueException;
import io.baton.store.value.WrongTypeException;
import org.jspecify.annotations.Nullable;

/**
 * Looks up a database's values by type, and throws {@link WrongTypeException} for a key of another type. A value is
 * valid as long as its {@link Entry}. A value that is created must be filled before the command ends. It belongs to one
 * thread.
 */
public final class Values {
    private @Nullable Database database;

    /** Makes later lookups use this database. */
    public Values in(Database current) {
        database = current;
        return this;
    }

    public @Nullable StringValue findString(Bytes key) {
        Entry entry = find(key, StringType.class);
        return entry == null ? null : entry.string();
    }

    public @Nullable ListValue findList(Bytes key) {
        Entry entry = find(key, ListType.class);
        return entry == null ? null : list(entry);
    }

    public @Nullable HashValue findHash(Bytes key) {
        Entry entry = find(key, HashType.class);
        return entry == null ? null : hash(entry);
    }

    public @Nullable SetValue findSet(Bytes key) {
        Entry entry = find(key, SetType.class);
        return entry == null ? null : set(entry);
    }

    public @Nullable SortedSetValue findSortedSet(Bytes key) {
        Entry entry = find(key, SortedSetType.class);
        return entry == null ? null : sortedSet(entry);
    }

    public @Nullable StreamValue findStream(Bytes key) {
        Entry entry = find(key, StreamType.class);
        return entry == null ? null : stream(entry);
    }

    public ListValue findOrCreateList(Bytes key) {
        return list(findOrCreate(key, ListType.class, ListType.ENCODING));
    }

    public HashValue findOrCreateHash(Bytes key) {
        return hash(findOrCreate(key, HashType.class, HashType.PACKED));
    }

    public SetValue findOrCreateSet(Bytes key) {
        return set(findOrCreate(key, SetType.class, SetType.INTEGERS));
    }

    public SortedSetValue findOrCreateSortedSet(Bytes key) {
        return sortedSet(findOrCreate(key, SortedSetType.class, SortedSetType.PACKED));
    }

    public StreamValue findOrCreateStream(Bytes key) {
        return stream(findOrCreate(key, StreamType.class, StreamType.ENCODING));
    }

    public ListValue list(Entry entry) {
        return ListValue.of(entry);
    }

    public HashValue hash(Entry entry) {
        return HashValue.of(entry);
    }

    public SetValue set(Entry entry) {
        return SetValue.of(entry);
    }

    public SortedSetValue sortedSet(Entry entry) {
        return SortedSetValue.of(entry);
    }

    public StreamValue stream(Entry entry) {
        if (!(entry.type() instanceof StreamType)) {
            throw new WrongTypeException();
        }
        return StreamValue.of(entry);
    }

    /** Throws {@link InvalidValueException} if the string is no HyperLogLog. */
    public HyperLogLog hyperLogLog(StringValue string) {
        return ((StringType) string.entry().type()).hyperLogLog(string);
    }

    /** A list, hash, set or sorted set. */
    public CollectionValue collection(Entry entry) {
        if (entry.type() instanceof CollectionType<?> type) {
            return type.open(entry);
        }
        throw new WrongTypeException();
    }

    /** For any type, built in or not. */
    public @Nullable Entry find(Bytes key, Class<? extends ValueType> type) {
        Entry entry = requireNonNull(database).find(key);
        if (entry != null && !type.isInstance(entry.type())) {
            throw new WrongTypeException();
        }
        return entry;
    }

    /** A key that is created gets the encoding, which must be one of the type's. */
    public Entry findOrCreate(Bytes key, Class<? extends ValueType> type, Encoding encoding) {
        Entry entry = find(key, type);
        return entry != null ? entry : requireNonNull(database).create(key, encoding);
    }
}
