package io.baton.server.http;

import io.baton.platform.Clock;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.report.SentinelReports;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps a sentinel's latest events and each group's last failover, for the HTTP routes and the metrics. */
public final class Timeline {
    private static final int MAX_EVENTS = 2000;
    private static final int MAX_EVENTS_OF_GROUP = 50;
    private static final int MAX_PAYLOAD_LENGTH = 1000;

    /** An event, at a Unix time. The group is null if it is about the sentinel as a whole. */
    record TimedEvent(long timeMillis, @Nullable String group, EventKind kind, String payload) {}

    private final Deque<TimedEvent> newestFirst = new ArrayDeque<>();
    private final Map<String, FailoverTracker> failovers = new HashMap<>();
    private final Clock clock;
    private final SentinelReports reports;

    public Timeline(Clock clock, SentinelReports reports) {
        this.clock = clock;
        this.reports = reports;
    }

    public void record(Event event) {
        String group = event.group();
        if (group != null && event.kind() == EventKind.GROUP_REMOVED) {
            failovers.remove(group);
            newestFirst.removeIf(entry -> group.equals(entry.group()));
            return;
        }
        if (newestFirst.size() == MAX_EVENTS) {
            newestFirst.removeLast();
        }
        String text = event.payload();
        String payload = text.substring(0, Math.min(text.length(), MAX_PAYLOAD_LENGTH));
        newestFirst.addFirst(new TimedEvent(clock.wallMillis(), group, event.kind(), payload));
        if (group != null) {
            failovers.computeIfAbsent(group, this::newTracker).onEvent(event);
        }
    }

    /** The newest first. */
    List<TimedEvent> eventsOf(String group) {
        return newestFirst.stream()
                .filter(entry -> entry.group() == null || group.equals(entry.group()))
                .limit(MAX_EVENTS_OF_GROUP)
                .toList();
    }

    /** A group without events yet gets a tracker that has seen nothing. */
    FailoverTracker failoversOf(String group) {
        FailoverTracker tracker = failovers.get(group);
        return tracker != null ? tracker : newTracker(group);
    }

    private FailoverTracker newTracker(String group) {
        return new FailoverTracker(clock, () -> reports.viewOfMaster(group));
    }
}
