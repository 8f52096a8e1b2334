package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.CollectionValue;
import io.baton.store.type.Doubles;
import io.baton.store.type.HashValue;
import io.baton.store.type.ListValue;
import io.baton.store.type.SetValue;
import io.baton.store.type.SortedSetValue;
import io.baton.store.type.Values;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one value, in any of the forms that Redis has ever written, into a draft. */
final class ValueReader {
    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    /** A collection's elements, one after another. */
    private interface Elements {
        @Nullable
        Bytes next() throws IOException;
    }

    /** The value or score that follows an element. */
    private interface Detail<T> {
        T next() throws IOException;
    }

    private final RdbInput input;
    private final Keyspace keyspace;
    private final Values values;
    private final RdbInput.Slot first = new RdbInput.Slot();
    private final RdbInput.Slot second = new RdbInput.Slot();

    ValueReader(RdbInput input, Keyspace keyspace, Values values) {
        this.input = input;
        this.keyspace = keyspace;
        this.values = values;
    }

    /** Returns null for a collection without elements, which some old versions of Redis wrote. */
    @Nullable
    Entry read(int type) throws IOException {
        if (type == Format.STRING) {
            Entry draft = keyspace.draft(Encoding.INLINE_STRING);
            draft.string().set(readString());
            return draft;
        }
        if (type == Format.STREAM_1 || type == Format.STREAM_2 || type == Format.STREAM_3) {
            return new StreamReader(input, values.stream(keyspace.draft(Encoding.STREAM)), type).read();
        }
        CollectionValue collection = readCollection(type);
        return collection.isEmpty() ? null : collection.entry();
    }

    /** Borrowed until the next value is read. */
    Bytes readString() throws IOException {
        return input.readString(first);
    }

    /** The nine letters in the id that a module's data starts with. */
    String readModuleName() throws IOException {
        long id = input.readLength();
        var name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return name.toString();
    }

    private CollectionValue readCollection(int type) throws IOException {
        return switch (type) {
            case Format.LIST -> append(newList(), counted(input.readCount()));
            case Format.LIST_ZIPLIST -> append(newList(), Packed.ziplist(readString())::next);
            case Format.LIST_OF_ZIPLISTS, Format.LIST_OF_LISTPACKS -> readListNodes(type);
            case Format.SET -> readSet(counted(input.readCount()));
            case Format.SET_INTSET -> readSet(Packed.intset(readString())::next);
            case Format.SET_LISTPACK -> readSet(Packed.listpack(readString())::next);
            case Format.HASH -> readPlainHash(input.readCount());
            case Format.HASH_ZIPMAP -> readHash(Packed.zipmap(readString()));
            case Format.HASH_ZIPLIST -> readHash(Packed.ziplist(readString()));
            case Format.HASH_LISTPACK -> readHash(Packed.listpack(readString()));
            case Format.ZSET ->
                readSortedSet(input.readCount(), () -> Double.longBitsToDouble(input.readInteger(Long.BYTES)));
            case Format.ZSET_WITH_TEXT_SCORES -> readSortedSet(input.readCount(), this::readTextScore);
            case Format.ZSET_ZIPLIST -> readSortedSet(Packed.ziplist(readString()));
            case Format.ZSET_LISTPACK -> readSortedSet(Packed.listpack(readString()));
            case Format.OLD_MODULE, Format.MODULE ->
                throw RdbException.unsupported("a value of the module type " + readModuleName());
            default ->
                throw type >= Format.FIRST_HASH_WITH_TTLS && type <= Format.LAST_HASH_WITH_TTLS
                        ? RdbException.unsupported("a hash whose fields have expiry times")
                        : new RdbException("Unknown RDB encoding type " + type);
        };
    }

    private Elements counted(long count) {
        long[] left = {count};
        return () -> left[0]-- > 0 ? readString() : null;
    }

    private ListValue newList() {
        return values.list(keyspace.draft(Encoding.LIST));
    }

    private static ListValue append(ListValue list, Elements elements) throws IOException {
        for (Bytes element = elements.next(); element != null; element = elements.next()) {
            list.push(ListValue.End.RIGHT, element);
        }
        return list;
    }

    private ListValue readListNodes(int type) throws IOException {
        ListValue list = newList();
        for (long left = input.readCount(); left > 0; left--) {
            if (type == Format.LIST_OF_ZIPLISTS) {
                append(list, Packed.ziplist(readString())::next);
                continue;
            }
            long container = input.readLength();
            RdbException.require(
                    container == PLAIN_NODE || container == PACKED_NODE, "a list's node is of an unknown kind");
            append(list, container == PLAIN_NODE ? counted(1) : Packed.listpack(readString())::next);
        }
        return list;
    }

    private SetValue readSet(Elements members) throws IOException {
        SetValue set = values.set(keyspace.draft(Encoding.INTEGER_SET));
        for (Bytes member = members.next(); member != null; member = members.next()) {
            RdbException.require(set.add(member), "a set has a member twice");
        }
        return set;
    }

    private HashValue readPlainHash(long count) throws IOException {
        return readHash(count, counted(count), () -> input.readString(second));
    }

    private HashValue readHash(Packed pairs) throws IOException {
        return readHash(0, pairs::next, pairs::nextRequired);
    }

    private HashValue readHash(long expected, Elements fields, Detail<Bytes> value) throws IOException {
        HashValue hash = values.hash(keyspace.draft(Encoding.PACKED_HASH));
        hash.expect(expected);
        for (Bytes field = fields.next(); field != null; field = fields.next()) {
            RdbException.require(hash.put(field, value.next()), "a hash has a field twice");
        }
        return hash;
    }

    private SortedSetValue readSortedSet(long count, Detail<Double> score) throws IOException {
        return readSortedSet(count, counted(count), score);
    }

    private SortedSetValue readSortedSet(Packed pairs) throws IOException {
        return readSortedSet(0, pairs::next, () -> Doubles.parseLeniently(pairs.nextRequired()));
    }

    private SortedSetValue readSortedSet(long expected, Elements members, Detail<Double> scores) throws IOException {
        SortedSetValue sortedSet = values.sortedSet(keyspace.draft(Encoding.PACKED_ZSET));
        sortedSet.expect(expected);
        for (Bytes member = members.next(); member != null; member = members.next()) {
            double score = scores.next();
            RdbException.require(!Double.isNaN(score), "a score is not a number");
            RdbException.require(Double.isNaN(sortedSet.put(member, score)), "a sorted set has a member twice");
        }
        return sortedSet;
    }

    private double readTextScore() throws IOException {
        int length = input.readByte();
        return switch (length) {
            case 253 -> Double.NaN;
            case 254 -> Double.POSITIVE_INFINITY;
            case 255 -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parseLeniently(input.readRaw(length, second));
        };
    }
}
