package io.baton.server.admin;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;
import java.util.stream.Stream;

/** Redis's options that have nothing to act on in Baton. They are checked, kept and shown, so that files work unchanged. */
public final class MeaninglessOptions {
    private static final long ANY = Integer.MAX_VALUE;

    private enum EndpointType {
        IP,
        HOSTNAME,
        UNKNOWN_ENDPOINT
    }

    private enum Facility {
        USER,
        LOCAL0,
        LOCAL1,
        LOCAL2,
        LOCAL3,
        LOCAL4,
        LOCAL5,
        LOCAL6,
        LOCAL7
    }

    private enum OomScore {
        NO,
        YES,
        RELATIVE,
        ABSOLUTE
    }

    public static final List<Option<?>> ALL = Stream.of(
                    refused(),
                    because("Baton has no cluster mode.", cluster()),
                    because(
                            "Sparse slabs are always compacted, in slices.",
                            List.of(
                                    Option.bool("activedefrag", false),
                                    Option.integer("active-defrag-cycle-min", 1, 1, 99),
                                    Option.integer("active-defrag-cycle-max", 25, 1, 99),
                                    Option.memory("active-defrag-ignore-bytes", 100 << 20, 1, Long.MAX_VALUE),
                                    Option.integer("active-defrag-max-scan-fields", 1000, 1, Long.MAX_VALUE),
                                    Option.integer("active-defrag-threshold-lower", 10, 0, 1000),
                                    Option.integer("active-defrag-threshold-upper", 100, 0, 1000))),
                    because(
                            "Large values are always freed in the background.",
                            List.of(
                                    Option.bool("lazyfree-lazy-eviction", false),
                                    Option.bool("lazyfree-lazy-expire", false),
                                    Option.bool("lazyfree-lazy-server-del", false),
                                    Option.bool("lazyfree-lazy-user-del", false),
                                    Option.bool("lazyfree-lazy-user-flush", false))),
                    because(
                            "Keys expire in exact order, without sampling.",
                            List.of(Option.integer("active-expire-effort", 1, 1, 10))),
                    because(
                            "The index grows a segment at a time and is never rehashed whole.",
                            List.of(Option.bool("activerehashing", true))),
                    because("No periodic work is split across ticks.", List.of(Option.bool("dynamic-hz", true))),
                    because(
                            "Baton does not fork, so huge pages only help it, and it does not use jemalloc.",
                            List.of(
                                    Option.bool("disable-thp", true).immutable(),
                                    Option.bool("jemalloc-bg-thread", true))),
                    because(
                            "With io-threads, those threads always read as well as write.",
                            List.of(Option.bool("io-threads-do-reads", false).immutable())),
                    process(),
                    NewerMeaninglessOptions.ALL)
            .flatMap(List::stream)
            .toList();

    private MeaninglessOptions() {}

    private static List<Option<?>> refused() {
        return List.of(
                Option.bool("cluster-enabled", false)
                        .immutable()
                        .summary("Only no.")
                        .checkedBy(enabled -> {
                            if (enabled) {
                                throw new ConfigException(
                                        "Baton has no cluster mode; it runs as a master, replicas and sentinels");
                            }
                        }),
                Option.directive("loadmodule").summary("Stops start-up.").checkedBy(lines -> {
                    throw new ConfigException("Baton cannot load Redis's modules");
                }));
    }

    private static List<Option<?>> cluster() {
        return List.of(
                Option.bool("cluster-allow-pubsubshard-when-down", true),
                Option.bool("cluster-allow-reads-when-down", false),
                Option.bool("cluster-allow-replica-migration", true),
                Option.integer("cluster-announce-bus-port", 0, 0, 65_535),
                Option.text("cluster-announce-hostname", ""),
                Option.text("cluster-announce-ip", ""),
                Option.integer("cluster-announce-port", 0, 0, 65_535),
                Option.integer("cluster-announce-tls-port", 0, 0, 65_535),
                Option.text("cluster-config-file", "nodes.conf").immutable(),
                Option.memory("cluster-link-sendbuf-limit", 0, 0, Long.MAX_VALUE),
                Option.integer("cluster-migration-barrier", 1, 0, ANY),
                Option.integer("cluster-node-timeout", 15_000, 0, Long.MAX_VALUE),
                Option.integer("cluster-port", 0, 0, 65_535).immutable(),
                Option.choice("cluster-preferred-endpoint-type", EndpointType.IP),
                Option.bool("cluster-replica-no-failover", false).alias("cluster-slave-no-failover"),
                Option.integer("cluster-replica-validity-factor", 10, 0, ANY).alias("cluster-slave-validity-factor"),
                Option.bool("cluster-require-full-coverage", true));
    }

    private static List<Option<?>> process() {
        return Stream.of(
                        because(
                                "The JVM cannot pin its threads; use taskset or systemd's CPUAffinity.",
                                Stream.of("server_cpulist", "bio_cpulist", "aof_rewrite_cpulist", "bgsave_cpulist")
                                        .<Option<?>>map(name -> Option.text(name, "")
                                                .alias(name.replace('_', '-'))
                                                .immutable())
                                        .toList()),
                        because(
                                "There is no child to sacrifice first; use choom or systemd's OOMScoreAdjust.",
                                List.of(
                                        Option.choice("oom-score-adj", OomScore.NO),
                                        Option.of(
                                                "oom-score-adj-values",
                                                "0 200 800",
                                                Syntax.words(MeaninglessOptions::oomScores, scores -> scores)))),
                        because(
                                "The JVM cannot reach the syslog socket; log to a file, or to standard output under systemd.",
                                List.of(
                                        Option.bool("syslog-enabled", false).immutable(),
                                        Option.choice("syslog-facility", Facility.LOCAL0)
                                                .immutable(),
                                        Option.text("syslog-ident", "redis").immutable())),
                        because(
                                "The JVM cannot change its title or mark its sockets.",
                                List.of(
                                        Option.bool("set-proc-title", true).immutable(),
                                        Option.text("proc-title-template", "{title} {listen-addr} {server-mode}"),
                                        Option.integer("socket-mark-id", 0, 0, 0xFFFF_FFFFL)
                                                .immutable())),
                        because(
                                "The JVM writes its own crash reports and thread dumps.",
                                List.of(
                                        Option.bool("crash-log-enabled", true),
                                        Option.bool("crash-memcheck-enabled", true),
                                        Option.bool("use-exit-on-panic", false).hidden(),
                                        Option.integer("watchdog-period", 0, 0, ANY)
                                                .hidden())),
                        because(
                                "Baton has no logo, and none of these warnings.",
                                List.of(
                                        Option.bool("always-show-logo", false).immutable(),
                                        Option.text("ignore-warnings", ""))),
                        because(
                                "Scripts never get getfenv, setfenv or newproxy.",
                                List.of(Option.bool("lua-enable-deprecated-api", false)
                                        .alias("lua-enable-insecure-api")
                                        .immutable()
                                        .hidden())),
                        because(
                                "Redis ignores it too.",
                                Stream.of(
                                                "list-max-ziplist-entries",
                                                "list-max-ziplist-value",
                                                "lua-replicate-commands",
                                                "gopher-enabled",
                                                "events-per-io-thread")
                                        .<Option<?>>map(
                                                name -> Option.text(name, "").fileOnly())
                                        .toList()))
                .flatMap(List::stream)
                .toList();
    }

    private static String oomScores(List<String> words) {
        if (words.size() != 3) {
            throw new ConfigException("wrong number of arguments");
        }
        if (!words.stream()
                .map(word -> Decimal.parse(Bytes.of(word)))
                .allMatch(score -> score >= -2000 && score <= 2000)) {
            throw new ConfigException("Invalid oom-score-adj-values, elements must be between -2000 and 2000.");
        }
        return String.join(" ", words);
    }

    static List<Option<?>> because(String reason, List<Option<?>> options) {
        return options.stream()
                .<Option<?>>map(option -> option.meaningless(reason))
                .toList();
    }
}
