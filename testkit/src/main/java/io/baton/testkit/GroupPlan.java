package io.baton.testkit;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.config.ConfigText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** What a builder asked for, and the configuration files that follow from it. */
record GroupPlan(
        String name,
        Shape shape,
        String password,
        Timing timing,
        List<String> serverLines,
        List<String> sentinelLines) {
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    record Shape(int replicas, int sentinels, boolean isDurable) {}

    record Timing(Duration downAfter, Duration timeout) {}

    /** Runs the check until it throws no {@link NotYet}. */
    void await(String goal, Runnable check) {
        awaitAnswer(goal, () -> {
            check.run();
            return true;
        });
    }

    <T> T awaitAnswer(String goal, Supplier<T> question) {
        long startNanos = System.nanoTime();
        while (true) {
            try {
                return question.get();
            } catch (NotYet obstacle) {
                long waitedNanos = System.nanoTime() - startNanos;
                if (waitedNanos > timing.timeout().toNanos()
                        || Thread.currentThread().isInterrupted()) {
                    throw new IllegalStateException(
                            "Waited " + waitedNanos / 1_000_000 + " ms for " + goal + ", but " + obstacle.getMessage());
                }
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    void configure(List<BatonNode> servers, List<BatonNode> watchers) {
        BatonNode master = servers.get(0);
        servers.forEach(server -> server.writeConfiguration(forServer(server, servers)));
        watchers.forEach(sentinel -> sentinel.writeConfiguration(forSentinel(sentinel, master, watchers)));
    }

    private List<String> forServer(BatonNode server, List<BatonNode> all) {
        BatonNode master = all.get(0);
        List<String> lines = common(server);
        lines.addAll(List.of("save \"\"", "repl-diskless-sync-delay 0", "masterauth " + quote(password)));
        if (!server.equals(master)) {
            lines.add("replicaof " + hostAndPort(master));
        }
        if (shape.isDurable()) {
            lines.add("sync-members "
                    + String.join(" ", all.stream().map(BatonNode::address).toList()));
        }
        lines.addAll(serverLines);
        return lines;
    }

    private List<String> forSentinel(BatonNode sentinel, BatonNode master, List<BatonNode> all) {
        List<String> lines = common(sentinel);
        lines.add("sentinel myid " + idOf(sentinel));
        lines.add(groupLine("monitor", hostAndPort(master) + " " + (all.size() / 2 + 1)));
        lines.add(groupLine("down-after-milliseconds", timing.downAfter().toMillis()));
        lines.add(groupLine("refused-down-after-milliseconds", 100));
        lines.add(groupLine("failover-timeout", 10_000));
        if (!password.isEmpty()) {
            lines.add(groupLine("auth-pass", quote(password)));
        }
        // Left to find each other, sentinels would need two seconds for it.
        all.stream()
                .filter(peer -> !peer.equals(sentinel))
                .forEach(peer -> lines.add(groupLine("known-sentinel", hostAndPort(peer) + " " + idOf(peer))));
        lines.addAll(sentinelLines);
        return lines;
    }

    private List<String> common(BatonNode node) {
        return new ArrayList<>(List.of(
                "bind " + node.host(),
                "port " + node.port(),
                "dir " + quote(node.folder().toString()),
                "requirepass " + quote(password)));
    }

    private String groupLine(String option, Object value) {
        return "sentinel " + option + " " + quote(name) + " " + value;
    }

    private static String hostAndPort(BatonNode node) {
        return node.host() + " " + node.port();
    }

    private static String idOf(BatonNode sentinel) {
        return String.format(Locale.ROOT, "%040d", sentinel.port());
    }

    private static String quote(String text) {
        return Words.quote(Bytes.of(ConfigText.fromUnicode(text)));
    }
}
