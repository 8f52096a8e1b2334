package io.baton.store.keyspace;

/** How a value is stored: inline in its entry, or as some trees and 64-bit numbers that its type gives meaning to. */
public enum Encoding {
    /** Bytes in the entry itself. */
    INLINE_STRING(Type.STRING, "embstr", 0, 0),
    /** The same, but never reported as an integer. */
    INLINE_TEXT(Type.STRING, "embstr", 0, 0),
    /** A block of its own, for a string that is long or is edited in place. */
    BLOB(Type.STRING, "raw", 1, 0),
    LIST(Type.LIST, "quicklist", 1, 0),
    INTEGER_SET(Type.SET, "intset", 1, 0),
    HASHED_SET(Type.SET, "hashtable", 1, 0),
    PACKED_HASH(Type.HASH, "listpack", 1, 0),
    HASHED_HASH(Type.HASH, "hashtable", 1, 0),
    PACKED_ZSET(Type.ZSET, "listpack", 2, 0),
    INDEXED_ZSET(Type.ZSET, "skiplist", 2, 0),
    STREAM(Type.STREAM, "stream", 6, 8);

    private final Type type;
    private final String label;
    final int trees;
    final int numbers;

    Encoding(Type type, String label, int trees, int numbers) {
        this.type = type;
        this.label = label;
        this.trees = trees;
        this.numbers = numbers;
    }

    public Type type() {
        return type;
    }

    /** Redis's name for the encoding that it would use. */
    public String label() {
        return label;
    }

    int payloadBytes() {
        return Long.BYTES * (trees + numbers);
    }
}
