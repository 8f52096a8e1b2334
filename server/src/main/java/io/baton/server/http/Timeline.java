package io.baton.server.http;

import io.baton.platform.Clock;
import io.baton.sentinel.Reports;
import io.baton.sentinel.event.Event;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sentinel's latest events, and each group's last failover. */
public final class Timeline {
    private static final int MAX_EVENTS = 2000;
    private static final int MAX_EVENTS_OF_GROUP = 50;
    private static final int MAX_PAYLOAD_LENGTH = 1000;

    /** An event, at a Unix time. The group is null if it is about the sentinel as a whole. */
    record Entry(long timeMillis, @Nullable String group, String channel, String payload) {}

    private final Deque<Entry> newestFirst = new ArrayDeque<>();
    private final Map<String, FailoverTracker> failovers = new HashMap<>();
    private final Clock clock;
    private final Reports reports;

    public Timeline(Clock clock, Reports reports) {
        this.clock = clock;
        this.reports = reports;
    }

    public void record(Event event) {
        String group = event.group();
        if (group != null && event.channel().equals("-monitor")) {
            failovers.remove(group);
            newestFirst.removeIf(entry -> group.equals(entry.group()));
            return;
        }
        if (newestFirst.size() == MAX_EVENTS) {
            newestFirst.removeLast();
        }
        String payload = event.payload().substring(0, Math.min(event.payload().length(), MAX_PAYLOAD_LENGTH));
        newestFirst.addFirst(new Entry(clock.wallMillis(), group, event.channel(), payload));
        if (group != null) {
            failoversOf(group).onEvent(event);
        }
    }

    /** The newest first. */
    List<Entry> eventsOf(String group) {
        return newestFirst.stream()
                .filter(entry -> entry.group() == null || group.equals(entry.group()))
                .limit(MAX_EVENTS_OF_GROUP)
                .toList();
    }

    FailoverTracker failoversOf(String group) {
        return failovers.computeIfAbsent(group, name -> new FailoverTracker(clock, () -> reports.viewOfMaster(name)));
    }
}
