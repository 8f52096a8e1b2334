package io.baton.server.http;

import java.util.List;

/** A family of Prometheus series. A counter's name gains {@code _total} when it is written. */
record Metric(String name, boolean isCounter, String help, List<String> labels) {
    private static final String PREFIX = "baton_";

    static Metric gauge(String name, String help, String... labels) {
        return new Metric(PREFIX + name, false, help, List.of(labels));
    }

    static Metric counter(String name, String help, String... labels) {
        return new Metric(PREFIX + name, true, help, List.of(labels));
    }
}
