package io.baton.server.admin;

import static io.baton.server.admin.MeaninglessOptions.because;

import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;
import java.util.stream.Stream;

/** The options of Redis 7.2 and later, and of Valkey, that have nothing to act on in Baton. */
final class NewerMeaninglessOptions {
    private static final long ANY = Long.MAX_VALUE;

    static final List<Option<?>> ALL = Stream.of(
                    List.<Option<?>>of(Option.text("tls-auth-clients-user", "off")
                            .summary("Only off.")
                            .checkedBy(field -> {
                                if (!field.equalsIgnoreCase("off")) {
                                    throw new ConfigException(
                                            "Baton cannot take a client's user from its certificate, and would give it the default user's rights");
                                }
                            })),
                    because("Baton has no cluster mode.", cluster()),
                    tuning(),
                    features())
            .flatMap(List::stream)
            .<Option<?>>map(Option::newer)
            .toList();

    private NewerMeaninglessOptions() {}

    private static List<Option<?>> cluster() {
        return List.of(
                Option.text("cluster-announce-human-nodename", ""),
                Option.text("cluster-announce-client-ipv4", ""),
                Option.text("cluster-announce-client-ipv6", ""),
                Option.integer("cluster-announce-client-port", 0, 0, 65_535),
                Option.integer("cluster-announce-client-tls-port", 0, 0, 65_535),
                Option.integer("cluster-blacklist-ttl", 60, 0, ANY),
                Option.integer("cluster-compatibility-sample-ratio", 0, 0, 100),
                Option.text("cluster-config-save-behavior", "sync"),
                Option.integer("cluster-databases", 1, 1, ANY).immutable(),
                Option.integer("cluster-manual-failover-timeout", 5000, 1, ANY),
                Option.integer("cluster-message-gossip-perc", 10, 1, 100).hidden(),
                Option.integer("cluster-ping-interval", 0, 0, ANY).hidden(),
                Option.memory("cluster-slot-migration-handoff-max-lag-bytes", 1 << 20, 0, ANY),
                Option.integer("cluster-slot-migration-log-max-len", 1000, 0, ANY),
                Option.integer("cluster-slot-migration-max-archived-tasks", 32, 1, ANY)
                        .hidden(),
                Option.integer("cluster-slot-migration-sync-buffer-drain-timeout", 60_000, 0, ANY)
                        .hidden(),
                Option.integer("cluster-slot-migration-write-pause-timeout", 10_000, 0, ANY),
                Option.of(
                        "cluster-slot-stats-enabled",
                        "no",
                        Syntax.words(words -> String.join(" ", words), words -> words)),
                Option.text("slot-migration-max-failover-repl-bytes", "0"));
    }

    private static List<Option<?>> tuning() {
        return Stream.of(
                        because(
                                "Sparse slabs are always compacted, in slices.",
                                List.of(Option.integer("active-defrag-cycle-us", 500, 0, 100_000))),
                        because(
                                "Baton sizes its own batches of connections, lookups and replies.",
                                List.of(
                                        Option.integer("max-new-connections-per-cycle", 10, 1, 1000),
                                        Option.integer("max-new-tls-connections-per-cycle", 1, 1, 1000),
                                        Option.integer("lookahead", 16, 1, ANY),
                                        Option.integer("prefetch-batch-max-size", 16, 0, 128),
                                        Option.bool("io-threads-always-active", false)
                                                .hidden(),
                                        Option.integer("min-io-threads-avoid-copy-reply", 7, 0, ANY)
                                                .hidden(),
                                        Option.integer("min-string-size-avoid-copy-reply", 16_384, 0, ANY)
                                                .hidden(),
                                        Option.integer("min-string-size-avoid-copy-reply-threaded", 65_536, 0, ANY)
                                                .hidden())),
                        because(
                                "A full sync takes one connection.",
                                List.of(
                                        Option.bool("dual-channel-replication-enabled", false),
                                        Option.bool("repl-rdb-channel", true).hidden(),
                                        Option.memory("replica-full-sync-buffer-limit", 0, 0, ANY))),
                        because(
                                "Baton speaks plain TCP, without multipath or RDMA.",
                                List.of(
                                        Option.bool("mptcp", false).immutable(),
                                        Option.bool("repl-mptcp", false).immutable(),
                                        Option.of(
                                                "rdma-bind",
                                                "",
                                                Syntax.words(words -> String.join(" ", words), words -> words)),
                                        Option.integer("rdma-completion-vector", -1, -1, 1024)
                                                .immutable(),
                                        Option.integer("rdma-port", 0, 0, 65_535),
                                        Option.memory("rdma-rx-size", 1 << 20, 0, ANY)
                                                .immutable())),
                        because(
                                "Each node draws its own seed, so a cursor holds on one node only.",
                                List.of(Option.text("hash-seed", "").immutable().sensitive())))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Option<?>> features() {
        return Stream.of(
                        because(
                                "Baton has no arrays or vector sets.",
                                List.of(
                                        Option.integer("array-slice-size", 4096, 256, 65_536),
                                        Option.integer("array-sparse-kmax", 10, 0, 256),
                                        Option.integer("array-sparse-kmin", 5, 0, 256),
                                        Option.bool("vset-force-single-threaded-execution", false))),
                        because(
                                "Strings are compared byte by byte, as in the C locale.",
                                List.of(Option.text("locale-collate", ""))),
                        because(
                                "Baton always gives Redis's name.",
                                List.of(Option.bool("extended-redis-compatibility", false))),
                        because(
                                "A dump is judged by what it holds, not by its version.",
                                List.of(Option.text("rdb-version-check", "strict"))),
                        because(
                                "Baton cuts off only an unfinished command. For other damage it names the offset, and does not start.",
                                List.of(Option.integer("aof-load-corrupt-tail-max-size", 0, 0, ANY))),
                        because(
                                "Baton's log never holds values or arguments. It names a key only if it cannot load it.",
                                List.of(Option.bool("hide-user-data-from-log", false))),
                        because(
                                "Baton keeps no histograms of keys.",
                                List.of(Option.bool("key-memory-histograms", false))),
                        because(
                                "They switch on what serves the developers of Redis and Valkey.",
                                List.of(
                                        Option.text("debug-context", "").hidden(),
                                        Option.bool("enable-debug-assert", false)
                                                .immutable()
                                                .hidden(),
                                        Option.bool("lazyexpire-nested-arbitrary-keys", true)
                                                .hidden())))
                .flatMap(List::stream)
                .toList();
    }
}
