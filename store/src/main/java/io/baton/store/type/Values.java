package io.baton.store.type;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.keyspace.Type;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds a database's values by type, and throws {@link WrongTypeException} for a key of another. A value lives as long
 * as its {@link Entry}. One that is created must be filled before the command ends. It belongs to one thread.
 */
public final class Values {
    private final EncodingLimits limits;
    private final Function<Entry, HashValue> newHash;
    private final Function<Entry, SetValue> newSet;
    private final Function<Entry, SortedSetValue> newSortedSet;
    private final Function<Entry, StreamValue> newStream;
    private @Nullable Database database;

    public Values(EncodingLimits limits) {
        this.limits = limits;
        newHash = entry -> new HashValue(entry, limits);
        newSet = entry -> new SetValue(entry, limits);
        newSortedSet = entry -> new SortedSetValue(entry, limits);
        newStream = entry -> new StreamValue(entry, limits);
    }

    /** Another like this one, for another thread. */
    public Values sibling() {
        return new Values(limits);
    }

    /** Turns to this database. */
    public Values in(Database current) {
        database = current;
        return this;
    }

    public @Nullable StringValue findString(Bytes key) {
        Entry entry = find(key, Type.STRING);
        return entry == null ? null : entry.string();
    }

    public @Nullable ListValue findList(Bytes key) {
        Entry entry = find(key, Type.LIST);
        return entry == null ? null : list(entry);
    }

    public @Nullable HashValue findHash(Bytes key) {
        Entry entry = find(key, Type.HASH);
        return entry == null ? null : hash(entry);
    }

    public @Nullable SetValue findSet(Bytes key) {
        Entry entry = find(key, Type.SET);
        return entry == null ? null : set(entry);
    }

    public @Nullable SortedSetValue findSortedSet(Bytes key) {
        Entry entry = find(key, Type.ZSET);
        return entry == null ? null : sortedSet(entry);
    }

    public @Nullable StreamValue findStream(Bytes key) {
        Entry entry = find(key, Type.STREAM);
        return entry == null ? null : stream(entry);
    }

    public ListValue findOrCreateList(Bytes key) {
        return list(findOrCreate(key, Encoding.LIST));
    }

    public HashValue findOrCreateHash(Bytes key) {
        return hash(findOrCreate(key, Encoding.PACKED_HASH));
    }

    public SetValue findOrCreateSet(Bytes key) {
        return set(findOrCreate(key, Encoding.INTEGER_SET));
    }

    public SortedSetValue findOrCreateSortedSet(Bytes key) {
        return sortedSet(findOrCreate(key, Encoding.PACKED_ZSET));
    }

    public StreamValue findOrCreateStream(Bytes key) {
        return stream(findOrCreate(key, Encoding.STREAM));
    }

    public ListValue list(Entry entry) {
        return entry.view(ListValue.class, ListValue::new).open();
    }

    public HashValue hash(Entry entry) {
        return entry.view(HashValue.class, newHash).open();
    }

    public SetValue set(Entry entry) {
        return entry.view(SetValue.class, newSet).open();
    }

    public SortedSetValue sortedSet(Entry entry) {
        return entry.view(SortedSetValue.class, newSortedSet).open();
    }

    public StreamValue stream(Entry entry) {
        if (entry.type() != Type.STREAM) {
            throw new WrongTypeException();
        }
        return entry.view(StreamValue.class, newStream);
    }

    /** Throws {@link InvalidValueException} for a string that is none. */
    public HyperLogLog hyperLogLog(StringValue string) {
        return new HyperLogLog(string, limits);
    }

    /** A list, hash, set or sorted set. */
    public CollectionValue collection(Entry entry) {
        return switch (entry.type()) {
            case LIST -> list(entry);
            case HASH -> hash(entry);
            case SET -> set(entry);
            case ZSET -> sortedSet(entry);
            case STRING, STREAM -> throw new WrongTypeException();
        };
    }

    private @Nullable Entry find(Bytes key, Type type) {
        Entry entry = requireNonNull(database).find(key);
        if (entry != null && entry.type() != type) {
            throw new WrongTypeException();
        }
        return entry;
    }

    private Entry findOrCreate(Bytes key, Encoding encoding) {
        Entry entry = find(key, encoding.type());
        return entry != null ? entry : requireNonNull(database).create(key, encoding);
    }
}
