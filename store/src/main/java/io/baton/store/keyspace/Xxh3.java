package io.baton.store.keyspace;

import com.dynatrace.hash4j.hashing.Hashing;
import io.baton.protocol.Bytes;

/** The hash that {@code DIGEST} shows, which clients work out too. */
public final class Xxh3 {
    private Xxh3() {}

    public static long of(Bytes bytes) {
        return ByteComparison.hash(Hashing.xxh3_64(), bytes);
    }

    public static long of(Bytes bytes, long seed) {
        return ByteComparison.hash(Hashing.xxh3_64(seed), bytes);
    }
}
