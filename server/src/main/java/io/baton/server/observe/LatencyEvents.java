package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.platform.Clock;
import io.baton.platform.OwnProcess;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.Stalls;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Records the stalls that reach a threshold, by cause, for {@code LATENCY}. */
public final class LatencyEvents implements CallObserver {
    public static final Option<Long> THRESHOLD = Option.integer("latency-monitor-threshold", 0, 0, Long.MAX_VALUE)
            .summary("The milliseconds from which a stall is recorded for LATENCY; 0 for none.");

    private static final int MAX_SAMPLES = 160;
    private static final int GRAPH_COLUMNS = 60;
    private static final Map<String, String> ADVICE = Map.of(
            "command",
            "SLOWLOG GET shows which commands they were.",
            "fast-command",
            "These commands do little, so the host or a JVM pause held them up.",
            "aof-write",
            "Replies waited for the disk to take the append-only file's writes.",
            "aof-fsync-always",
            "Replies waited for the disk to sync. With appendfsync everysec they do not.",
            "expire-cycle",
            "Keys expire in slices of a millisecond, so the host or a JVM pause held one up.",
            "eviction-cycle",
            "A lower maxmemory-eviction-tenacity makes room in shorter slices.",
            "jvm-pause",
            "The garbage collector stopped the node. Very large requests, replies and transactions cause that.");

    private record Sample(long atSeconds, long millis) {}

    private static final class Series {
        final ArrayDeque<Sample> samples = new ArrayDeque<>();
        long worstMillis;
    }

    private final OwnProcess process;
    private final Clock clock;
    private final Setting<Long> thresholdMillis;
    private final Map<String, Series> byEvent = new TreeMap<>();
    private long collections = -1;
    private long collectionMillis;

    public LatencyEvents(Config config, Clock clock, OwnProcess process) {
        this.process = process;
        this.clock = clock;
        thresholdMillis = config.setting(THRESHOLD);
    }

    public List<Command> commands() {
        return List.of(
                Command.named("latency")
                        .summary("Shows the stalls that the node has had.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(-2)
                        .container(),
                Command.named("latency|latest")
                        .summary("Returns each event's latest and worst stall.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special")
                        .runs(this::latest),
                Command.named("latency|history")
                        .summary("Returns an event's stalls.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .syntax("event")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special")
                        .runs(this::history),
                Command.named("latency|graph")
                        .summary("Draws an event's stalls.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .syntax("event")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special")
                        .runs(this::graph),
                Command.named("latency|doctor")
                        .summary("Says in words what has stalled the node.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special")
                        .runs(this::doctor),
                Command.named("latency|reset")
                        .summary("Forgets some events, or all.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .syntax("[event...]")
                        .arity(-2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(this::reset),
                Command.named("latency|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    @Override
    public void afterCall(Call call) {
        if (thresholdMillis.get() > 0) {
            record(call.has(FAST) ? "fast-command" : "command", call.durationNanos() / 1_000_000);
        }
    }

    void onStall(Stalls.Cause cause, long nanos) {
        if (thresholdMillis.get() > 0) {
            record(cause.event(), nanos / 1_000_000);
        }
    }

    /** Notes the collector's pauses since the last call. The JVM's management classes load only if this is wanted. */
    public void sampleJvmPauses() {
        if (thresholdMillis.get() == 0) {
            collections = -1;
            return;
        }
        OwnProcess.GcTotals totals = process.gcTotals();
        if (collections >= 0 && totals.count() > collections) {
            record("jvm-pause", totals.millis() - collectionMillis);
        }
        collections = totals.count();
        collectionMillis = totals.millis();
    }

    /** Of several in one second, the worst is kept. */
    private void record(String event, long millis) {
        if (millis < thresholdMillis.get()) {
            return;
        }
        Series series = byEvent.computeIfAbsent(event, ignored -> new Series());
        long nowSeconds = clock.wallMillis() / 1000;
        boolean sameSecond =
                !series.samples.isEmpty() && series.samples.getLast().atSeconds() == nowSeconds;
        series.samples.addLast(new Sample(
                nowSeconds,
                Math.max(millis, sameSecond ? series.samples.removeLast().millis() : 0)));
        if (series.samples.size() > MAX_SAMPLES) {
            series.samples.removeFirst();
        }
        series.worstMillis = Math.max(series.worstMillis, millis);
    }

    private void latest(Call call) {
        call.reply().array(byEvent.size());
        byEvent.forEach((event, series) -> {
            Sample last = series.samples.getLast();
            call.reply()
                    .array(4)
                    .bulk(event)
                    .integer(last.atSeconds())
                    .integer(last.millis())
                    .integer(series.worstMillis);
        });
    }

    private void history(Call call) {
        Collection<Sample> samples = byEvent.getOrDefault(call.text(2), new Series()).samples;
        call.reply().array(samples.size());
        samples.forEach(
                sample -> call.reply().array(2).integer(sample.atSeconds()).integer(sample.millis()));
    }

    private void graph(Call call) {
        Series series = byEvent.get(call.text(2));
        if (series == null) {
            throw CommandException.error(
                    "No samples available for event '" + CommandException.excerpt(call.argument(2)) + "'");
        }
        var range = series.samples.stream().mapToLong(Sample::millis).summaryStatistics();
        var text = new StringBuilder(call.text(2) + " - high " + range.getMax() + " ms, low " + range.getMin()
                + " ms (all time high " + series.worstMillis + " ms)\n");
        for (Sample sample : series.samples) {
            String bar = "#".repeat((int) Math.max(1, GRAPH_COLUMNS * sample.millis() / range.getMax()));
            text.append(String.format(
                    Locale.ROOT,
                    "%6ds ago %s %d ms\n",
                    call.nowMillis() / 1000 - sample.atSeconds(),
                    bar,
                    sample.millis()));
        }
        call.reply().verbatim(text.toString());
    }

    private void doctor(Call call) {
        var text = new StringBuilder();
        byEvent.forEach((event, series) -> text.append(event + ": " + series.samples.size() + " stalls, the worst of "
                + series.worstMillis + " ms. " + ADVICE.get(event) + "\n"));
        if (text.isEmpty()) {
            text.append(
                    thresholdMillis.get() == 0
                            ? "Latency monitoring is disabled. CONFIG SET latency-monitor-threshold <milliseconds> switches it on.\n"
                            : "No stall has reached the threshold.\n");
        }
        call.reply().verbatim(text.toString());
    }

    private void reset(Call call) {
        int before = byEvent.size();
        byEvent.keySet()
                .removeIf(event -> call.size() == 2
                        || IntStream.range(2, call.size())
                                .anyMatch(i -> call.text(i).equals(event)));
        call.reply().integer((long) before - byEvent.size());
    }
}
