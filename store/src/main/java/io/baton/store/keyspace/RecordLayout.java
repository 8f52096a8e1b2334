package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/**
 * Says which parts a tree's records have. Every record has a name, and may have a numeric key and a value. A leaf
 * stores the key, the name's length, the value's length, the name and the value. A length takes 1 byte below 255, and
 * otherwise 5.
 */
public enum RecordLayout {
    NAME(0, false),
    NAME_VALUE(0, true),
    INT_NAME(Integer.BYTES, false),
    INT_NAME_VALUE(Integer.BYTES, true),
    LONG_NAME(Long.BYTES, false),
    LONG_NAME_VALUE(Long.BYTES, true);

    private static final int LONG_LENGTH = 255;

    private final int keyBytes;
    private final boolean hasValue;

    RecordLayout(int keyBytes, boolean hasValue) {
        this.keyBytes = keyBytes;
        this.hasValue = hasValue;
    }

    boolean hasKey() {
        return keyBytes > 0;
    }

    int sizeOf(Bytes name, Bytes value) {
        int size = keyBytes + width(name.length()) + name.length();
        return hasValue ? Math.addExact(size, width(value.length()) + value.length()) : size;
    }

    void write(ByteBuffer leaf, int record, long key, Bytes name, Bytes value) {
        if (keyBytes == Long.BYTES) {
            leaf.putLong(record, key);
        } else if (keyBytes == Integer.BYTES) {
            leaf.putInt(record, (int) key);
        }
        int at = putLength(leaf, record + keyBytes, name.length());
        if (hasValue) {
            at = putLength(leaf, at, value.length());
            value.copyTo(leaf, at + name.length());
        }
        name.copyTo(leaf, at);
    }

    long key(ByteBuffer leaf, int record) {
        return keyBytes == Long.BYTES ? leaf.getLong(record) : keyBytes == 0 ? 0 : leaf.getInt(record);
    }

    int nameLength(ByteBuffer leaf, int record) {
        return getLength(leaf, record + keyBytes);
    }

    int valueLength(ByteBuffer leaf, int record) {
        return hasValue ? getLength(leaf, record + keyBytes + width(nameLength(leaf, record))) : 0;
    }

    int nameStart(ByteBuffer leaf, int record) {
        int at = record + keyBytes + width(nameLength(leaf, record));
        return hasValue ? at + width(getLength(leaf, at)) : at;
    }

    int valueStart(ByteBuffer leaf, int record) {
        return nameStart(leaf, record) + nameLength(leaf, record);
    }

    /** Where the next record starts. */
    int end(ByteBuffer leaf, int record) {
        int nameLength = nameLength(leaf, record);
        int at = record + keyBytes + width(nameLength);
        if (!hasValue) {
            return at + nameLength;
        }
        int valueLength = getLength(leaf, at);
        return at + width(valueLength) + nameLength + valueLength;
    }

    int compareName(ByteBuffer leaf, int record, Bytes name) {
        return ByteComparison.compare(leaf, nameStart(leaf, record), nameLength(leaf, record), name);
    }

    boolean hasName(ByteBuffer leaf, int record, Bytes name) {
        return ByteComparison.equal(leaf, nameStart(leaf, record), nameLength(leaf, record), name);
    }

    private static int width(int length) {
        return length < LONG_LENGTH ? 1 : 1 + Integer.BYTES;
    }

    private static int getLength(ByteBuffer leaf, int at) {
        int length = leaf.get(at) & 0xFF;
        return length < LONG_LENGTH ? length : leaf.getInt(at + 1);
    }

    private static int putLength(ByteBuffer leaf, int at, int length) {
        leaf.put(at, (byte) Math.min(length, LONG_LENGTH));
        if (length >= LONG_LENGTH) {
            leaf.putInt(at + 1, length);
        }
        return at + width(length);
    }
}
