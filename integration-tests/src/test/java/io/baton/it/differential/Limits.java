package io.baton.it.differential;

import io.baton.it.harness.Node;
import java.util.Map;

/** The sizes at which collections change their encoding. */
enum Limits {
    /** Ordinary commands cross these all the time. */
    TINY(4, 4, 8, 3, 30),
    /** Redis's defaults, which the vocabulary's bulk words straddle. */
    DEFAULT(128, 512, 64, 100, 3000);

    private final Map<String, Integer> options;

    Limits(int entries, int manyEntries, int valueBytes, int streamNodeEntries, int sparseBytes) {
        options = Map.of(
                "hash-max-listpack-entries",
                entries,
                "hash-max-listpack-value",
                valueBytes,
                "zset-max-listpack-entries",
                entries,
                "zset-max-listpack-value",
                valueBytes,
                "set-max-intset-entries",
                manyEntries,
                "set-max-listpack-entries",
                entries,
                "set-max-listpack-value",
                valueBytes,
                "list-max-listpack-size",
                entries,
                "stream-node-max-entries",
                streamNodeEntries,
                "hll-sparse-max-bytes",
                sparseBytes);
    }

    void applyTo(Node node) {
        // A node that lacks an option then shows it in the commands that depend on it, not in every family.
        options.forEach((name, value) -> node.call("CONFIG", "SET", name, value.toString()));
    }
}
