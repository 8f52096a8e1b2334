package io.baton.store.rdb;

import io.baton.protocol.Bytes;

/** Short strings of a dump that wait to be stored, each with its key and its attributes. */
final class StringBatch {
    private static final int MAX_STRINGS = 2048;
    private static final int MAX_STRING_BYTES = 2048;

    private final byte[] bytes = new byte[192 * 1024];
    /** Where each key and each value starts, and then where the last ends. */
    private final int[] bounds = new int[2 * MAX_STRINGS + 1];

    private final long[] expiresAt = new long[MAX_STRINGS];
    private final long[] idleSeconds = new long[MAX_STRINGS];
    private final int[] frequencies = new int[MAX_STRINGS];
    private int size;

    static boolean isShort(Bytes key, Bytes value) {
        return value.length() <= MAX_STRING_BYTES - key.length();
    }

    int size() {
        return size;
    }

    boolean isFull() {
        return size == MAX_STRINGS || bytes.length - bounds[2 * size] < MAX_STRING_BYTES;
    }

    void add(Bytes key, Bytes value, KeyAttributes attributes) {
        put(2 * size, key);
        put(2 * size + 1, value);
        expiresAt[size] = attributes.expiresAt;
        idleSeconds[size] = attributes.idleSeconds;
        frequencies[size++] = attributes.frequency;
    }

    Bytes key(int index, Bytes view) {
        return get(2 * index, view);
    }

    Bytes value(int index, Bytes view) {
        return get(2 * index + 1, view);
    }

    KeyAttributes attributes(int index, KeyAttributes target) {
        target.expiresAt = expiresAt[index];
        target.idleSeconds = idleSeconds[index];
        target.frequency = frequencies[index];
        return target;
    }

    void clear() {
        size = 0;
    }

    private void put(int place, Bytes part) {
        System.arraycopy(part.array(), part.offset(), bytes, bounds[place], part.length());
        bounds[place + 1] = bounds[place] + part.length();
    }

    private Bytes get(int place, Bytes view) {
        return view.point(bytes, bounds[place], bounds[place + 1] - bounds[place]);
    }
}
