package io.baton.server.data;

/** Consecutive positions in a string or a collection. */
record Span(long first, long count) {
    static final Span EMPTY = new Span(0, 0);

    /** From one index to another, both included; a negative one counts from the end. */
    static Span ofIndexes(long start, long end, long size) {
        return between(
                start < 0 ? Math.max(0, start + size) : start, end < 0 ? end + size + 1 : Math.min(end, size - 1) + 1);
    }

    /** The same, but an end before the beginning still takes the first byte or bit, as in Redis. */
    static Span ofString(long start, long end, long size) {
        return ofIndexes(start, end < 0 ? Math.max(0, end + size) : end, size);
    }

    /** From one position up to, but not including, another. */
    static Span between(long from, long to) {
        return from < to ? new Span(from, to - from) : EMPTY;
    }

    boolean isEmpty() {
        return count == 0;
    }

    long last() {
        return first + count - 1;
    }

    /** Less so many positions at one end. */
    Span without(long skipped, boolean atTheEnd) {
        return skipped >= count ? EMPTY : new Span(atTheEnd ? first : first + skipped, count - skipped);
    }
}
