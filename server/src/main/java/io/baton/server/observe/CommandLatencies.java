package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandTable;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import io.baton.server.config.Syntax;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.store.number.Doubles;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Collectors;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;

/** How long each command takes, as a histogram: {@code INFO latencystats} and {@code LATENCY HISTOGRAM}. */
public final class CommandLatencies implements CallObserver {
    public static final Option<Boolean> TRACKING =
            Option.bool("latency-tracking", true).summary("Keep a histogram of each command's duration.");
    public static final Option<List<Double>> PERCENTILES = Option.of(
                    "latency-tracking-info-percentiles",
                    List.of(50.0, 99.0, 99.9),
                    Syntax.words(
                            CommandLatencies::parsePercentiles,
                            all -> all.stream().map(CommandLatencies::plain).collect(Collectors.joining(" "))))
            .mayBeBare()
            .summary("The percentiles that INFO latencystats shows.");

    private static final long MAX_NANOS = 1_000_000_000;

    private final Config config;
    private final CommandTable table;
    private final Setting<Boolean> tracking;
    private final IdentityHashMap<CommandTable.Row, Histogram> histograms = new IdentityHashMap<>();

    public CommandLatencies(Config config, CommandTable table) {
        this.config = config;
        this.table = table;
        tracking = config.setting(TRACKING);
    }

    /** A subcommand of the {@code LATENCY} that {@link LatencyEvents} declares. */
    public List<Command> commands() {
        return List.of(Command.named("latency|histogram")
                .summary("Returns how long some commands, or all, have taken.")
                .in(CommandFamily.SERVER, "7.0.0")
                .syntax("[command...]")
                .arity(-2)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips("nondeterministic_output", "request_policy:all_nodes", "response_policy:special")
                .runs(this::histogram));
    }

    void install(Extensions node) {
        node.addInfo(Info.Section.LATENCYSTATS, this::addPercentiles);
        node.onResetStatistics(histograms::clear);
    }

    @Override
    public void afterCall(Call call) {
        if (tracking.get()) {
            histograms
                    .computeIfAbsent(call.row(), row -> new Histogram(1, MAX_NANOS, 2))
                    .recordValue(Math.max(1, Math.min(MAX_NANOS, call.durationNanos())));
        }
    }

    private void addPercentiles(Info.Fields fields) {
        List<Double> percentiles = config.get(PERCENTILES);
        for (CommandTable.Row row : table.allRows()) {
            Histogram histogram = histograms.get(row);
            if (histogram != null && tracking.get() && !percentiles.isEmpty()) {
                fields.add(
                        "latency_percentiles_usec_" + row.command().name(),
                        percentiles.stream()
                                .map(percentile -> "p" + plain(percentile) + "="
                                        + Info.decimal(histogram.getValueAtPercentile(percentile) / 1000.0, 3))
                                .collect(Collectors.joining(",")));
            }
        }
    }

    private void histogram(Call call) {
        List<CommandTable.Row> rows = new ArrayList<>(call.size() == 2 ? table.allRows() : List.of());
        for (int i = 2; i < call.size(); i++) {
            CommandTable.Row named = table.find(call.text(i));
            if (named != null) {
                rows.add(named);
                rows.addAll(named.subcommands().rows());
            }
        }
        rows.retainAll(histograms.keySet());
        call.reply().map(rows.size());
        rows.forEach(row -> write(call.reply().bulk(row.command().name()), requireNonNull(histograms.get(row))));
    }

    /** Buckets double in size, and each counts all the calls up to its end. */
    private static void write(RespWriter reply, Histogram histogram) {
        RespWriter.DeferredHeader buckets = reply.map(2)
                .bulk("calls")
                .integer(histogram.getTotalCount())
                .bulk("histogram_usec")
                .deferHeader();
        int count = 0;
        for (HistogramIterationValue bucket : histogram.logarithmicBucketValues(1024, 2)) {
            if (bucket.getCountAddedInThisIterationStep() > 0) {
                reply.integer(bucket.getValueIteratedTo() / 1000).integer(bucket.getTotalCountToThisValue());
                count++;
            }
        }
        buckets.map(count);
    }

    private static List<Double> parsePercentiles(List<String> words) {
        List<Double> percentiles = words.equals(List.of(""))
                ? List.of()
                : words.stream().map(word -> Doubles.parse(Bytes.of(word))).toList();
        if (percentiles.contains(Double.NaN)) {
            throw new ConfigException("Invalid latency-tracking-info-percentiles parameters");
        }
        if (percentiles.stream().anyMatch(percentile -> percentile < 0 || percentile > 100)) {
            throw new ConfigException("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
        }
        return percentiles;
    }

    private static String plain(double percentile) {
        return new BigDecimal(Info.decimal(percentile, 6)).stripTrailingZeros().toPlainString();
    }
}
