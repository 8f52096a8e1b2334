package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;

/**
 * Reads and writes the blocks that hold keys. A block has a header, the key, the value or its trees' roots, and the
 * expiry time if there is one.
 */
final class EntryBlocks {
    static final int MAX_PAYLOAD_BYTES = 8 * 1024;

    private static final int STATE = 0;
    private static final int STAMP = 4;
    private static final int KEY_LENGTH = 8;
    private static final int PAYLOAD_LENGTH = 12;
    private static final int KEY = 14;

    // The state: 24 bits about the last access, then these.
    private static final int ENCODING_MASK = ValueTypes.MAX_ENCODINGS - 1;
    private static final int EXPIRES = 0x40;
    private static final int EXPIRES_LOCALLY = 0x80;
    private static final int ACCESS_SHIFT = 8;

    final ValueTypes types;
    private final Encoding[] encodings;
    private final Arena arena;
    private final TreeNodes nodes;

    EntryBlocks(Arena arena, TreeNodes nodes, ValueTypes types) {
        this.types = types;
        encodings = types.encodings;
        this.arena = arena;
        this.nodes = nodes;
    }

    /** A new entry whose payload is undefined and whose expiry time, if it has room for one, is not set yet. */
    long create(Bytes key, Encoding encoding, int payloadLength, boolean roomForExpiry) {
        int encodingNumber = numberOf(encoding);
        long entry = arena.allocate(size(key.length(), payloadLength, roomForExpiry));
        putInt(entry, STATE, encodingNumber);
        putInt(entry, KEY_LENGTH, key.length());
        key.copyTo(buffer(entry), keyStart(entry));
        buffer(entry).putShort(Arena.offset(entry) + PAYLOAD_LENGTH, (short) payloadLength);
        return entry;
    }

    /** Whether the entry's block would hold such a value without much waste. */
    boolean suits(long entry, int payloadLength, boolean expires) {
        int size = size(keyLength(entry), payloadLength, expires);
        int capacity = arena.capacity(entry);
        return size <= capacity && size + 16 > capacity - capacity / 4;
    }

    /** Prepares the block for another value, and forgets the expiry time. */
    void reshape(long entry, Encoding encoding, int payloadLength) {
        putInt(entry, STATE, access(entry) << ACCESS_SHIFT | numberOf(encoding));
        buffer(entry).putShort(Arena.offset(entry) + PAYLOAD_LENGTH, (short) payloadLength);
    }

    /** A second entry for a snapshot, with the same key and value, which no later change to the first affects. */
    long freeze(long entry) {
        long copy = arena.allocateForSnapshot(size(entry));
        arena.copy(entry, copy, size(entry));
        for (int i = encoding(copy).trees - 1; i >= 0; i--) {
            nodes.retain(word(copy, i));
        }
        return copy;
    }

    void freeFrozen(long entry) {
        for (int i = encoding(entry).trees - 1; i >= 0; i--) {
            nodes.releaseForSnapshot(word(entry, i));
        }
        arena.freeForSnapshot(entry);
    }

    /** Gives the target, which has the same shape, the source's value. */
    void shareValue(long source, long target) {
        copyPayload(source, target);
        for (int i = encoding(target).trees - 1; i >= 0; i--) {
            nodes.share(word(target, i));
        }
    }

    /** The same, but the source is left without its trees, fit only to be removed. */
    void moveValue(long source, long target) {
        copyPayload(source, target);
        for (int i = encoding(source).trees - 1; i >= 0; i--) {
            setWord(source, i, Arena.NULL);
        }
    }

    /** Returns the entry, moved if it had no room for an expiry time. */
    long withRoomForExpiry(long entry) {
        int size = size(keyLength(entry), payloadLength(entry), true);
        return size <= arena.capacity(entry) ? entry : arena.reallocate(entry, size(entry), size);
    }

    void releaseTrees(long entry) {
        for (int i = encoding(entry).trees - 1; i >= 0; i--) {
            nodes.release(word(entry, i));
        }
    }

    void free(long entry) {
        releaseTrees(entry);
        arena.free(entry);
    }

    ByteBuffer buffer(long entry) {
        return arena.buffer(entry);
    }

    static int keyStart(long entry) {
        return Arena.offset(entry) + KEY;
    }

    int keyLength(long entry) {
        return getInt(entry, KEY_LENGTH);
    }

    Bytes key(long entry, ScratchBuffer scratch) {
        return scratch.copyOf(buffer(entry), keyStart(entry), keyLength(entry));
    }

    boolean hasKey(long entry, Bytes key) {
        return ByteComparison.equal(buffer(entry), keyStart(entry), keyLength(entry), key);
    }

    int payloadStart(long entry) {
        return keyStart(entry) + keyLength(entry);
    }

    int payloadLength(long entry) {
        return buffer(entry).getShort(Arena.offset(entry) + PAYLOAD_LENGTH);
    }

    /** The payload as 64-bit words: the trees' roots, then the numbers. */
    long word(long entry, int index) {
        return buffer(entry).getLong(payloadStart(entry) + Long.BYTES * index);
    }

    void setWord(long entry, int index, long word) {
        buffer(entry).putLong(payloadStart(entry) + Long.BYTES * index, word);
    }

    Encoding encoding(long entry) {
        return encodings[encodingNumber(entry)];
    }

    int encodingNumber(long entry) {
        return getInt(entry, STATE) & ENCODING_MASK;
    }

    void setEncoding(long entry, Encoding encoding) {
        putInt(entry, STATE, (getInt(entry, STATE) & ~ENCODING_MASK) | numberOf(encoding));
    }

    boolean expires(long entry) {
        return (getInt(entry, STATE) & EXPIRES) != 0;
    }

    boolean expiresLocally(long entry) {
        return (getInt(entry, STATE) & EXPIRES_LOCALLY) != 0;
    }

    long expiresAt(long entry) {
        return expires(entry) ? buffer(entry).getLong(payloadStart(entry) + payloadLength(entry)) : Entry.NEVER;
    }

    void setExpiry(long entry, long atMillis, boolean local) {
        int state = getInt(entry, STATE) & ~(EXPIRES | EXPIRES_LOCALLY);
        if (atMillis != Entry.NEVER) {
            state |= local ? EXPIRES | EXPIRES_LOCALLY : EXPIRES;
            buffer(entry).putLong(payloadStart(entry) + payloadLength(entry), atMillis);
        }
        putInt(entry, STATE, state);
    }

    /** When its first field expires; zero if none does. */
    long fieldDeadline(long entry) {
        Encoding encoding = encoding(entry);
        return encoding.hasExpiringFields ? word(entry, encoding.trees) : 0;
    }

    void setFieldDeadline(long entry, long atMillis) {
        setWord(entry, encoding(entry).trees, atMillis);
    }

    int access(long entry) {
        return getInt(entry, STATE) >>> ACCESS_SHIFT;
    }

    void setAccess(long entry, int access) {
        putInt(entry, STATE, access << ACCESS_SHIFT | (getInt(entry, STATE) & 0xFF));
    }

    /** The last snapshot that has dealt with the entry. */
    int stamp(long entry) {
        return getInt(entry, STAMP);
    }

    void setStamp(long entry, int stamp) {
        putInt(entry, STAMP, stamp);
    }

    /** Spares the commonest write the search. */
    private int numberOf(Encoding encoding) {
        return encoding == StringValue.INLINE ? StringValue.INLINE_NUMBER : types.numberOf(encoding);
    }

    private void copyPayload(long source, long target) {
        buffer(target).put(payloadStart(target), buffer(source), payloadStart(source), payloadLength(source));
    }

    private int size(long entry) {
        return size(keyLength(entry), payloadLength(entry), expires(entry));
    }

    private static int size(int keyLength, int payloadLength, boolean expires) {
        return Math.addExact(keyLength, KEY + payloadLength + (expires ? Long.BYTES : 0));
    }

    private int getInt(long entry, int field) {
        return buffer(entry).getInt(Arena.offset(entry) + field);
    }

    private void putInt(long entry, int field, int value) {
        buffer(entry).putInt(Arena.offset(entry) + field, value);
    }
}
