package io.baton.server.http;

import io.baton.server.config.ConfigText;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** The values of all metrics. They are gathered on the event loop, and can be formatted anywhere. */
public final class Scrape {
    static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;
    private static final int DEFERRED_PER_SLICE = 100;

    /** Something that has metrics. */
    public interface Source {
        void collect(Scrape scrape);
    }

    private record Sample(double value, List<String> labelValues) {}

    private final Map<Metric, List<Sample>> samples = new LinkedHashMap<>();
    private final Queue<Runnable> deferred = new ArrayDeque<>();

    /** For a source with much to collect, which must not hold up the event loop. */
    void defer(Runnable collection) {
        deferred.add(collection);
    }

    /** Runs some of what was deferred, and returns whether that was the last. */
    boolean collectSlice() {
        for (int i = 0; i < DEFERRED_PER_SLICE && !deferred.isEmpty(); i++) {
            deferred.remove().run();
        }
        return deferred.isEmpty();
    }

    /** Label values have a character per byte, as names are kept. */
    void add(Metric metric, double value, String... labelValues) {
        samples.computeIfAbsent(metric, first -> new ArrayList<>()).add(new Sample(value, List.of(labelValues)));
    }

    void add(Metric metric, boolean value, String... labelValues) {
        add(metric, value ? 1 : 0, labelValues);
    }

    byte[] format() throws IOException {
        var text = new ByteArrayOutputStream();
        List<MetricSnapshot> families =
                samples.keySet().stream().map(this::snapshot).toList();
        PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(families));
        return text.toByteArray();
    }

    private MetricSnapshot snapshot(Metric metric) {
        // Two names that are not UTF-8 can read the same, and a series must not occur twice.
        Map<Labels, Double> series = new LinkedHashMap<>();
        for (Sample sample : samples.getOrDefault(metric, List.of())) {
            List<String> values =
                    sample.labelValues().stream().map(ConfigText::toUnicode).toList();
            series.putIfAbsent(Labels.of(metric.labels(), values), sample.value());
        }
        if (metric.isCounter()) {
            var counter = CounterSnapshot.builder().name(metric.name()).help(metric.help());
            series.forEach((labels, value) -> counter.dataPoint(CounterSnapshot.CounterDataPointSnapshot.builder()
                    .labels(labels)
                    .value(value)
                    .build()));
            return counter.build();
        }
        var gauge = GaugeSnapshot.builder().name(metric.name()).help(metric.help());
        series.forEach((labels, value) -> gauge.dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                .labels(labels)
                .value(value)
                .build()));
        return gauge.build();
    }
}
