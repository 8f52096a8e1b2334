package io.baton.server.command;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** How many error replies were sent, by code. */
public final class ErrorCounts {
    /** Scripts can invent codes without end. */
    private static final int MAX_CODES = 128;

    private final Map<String, Long> byCode = new TreeMap<>();
    private long total;
    private long unexpected;

    ErrorCounts() {}

    public Map<String, Long> byCode() {
        return Collections.unmodifiableMap(byCode);
    }

    public long total() {
        return total;
    }

    /** Errors in replayed commands, which were expected to succeed. */
    public long unexpected() {
        return unexpected;
    }

    public void reset() {
        byCode.clear();
        total = 0;
        unexpected = 0;
    }

    void count(String error, boolean replayed) {
        int space = error.indexOf(' ');
        String code = space < 0 || space > 32 ? "ERR" : error.substring(0, space);
        if (byCode.size() < MAX_CODES || byCode.containsKey(code)) {
            byCode.merge(code, 1L, Long::sum);
        }
        total++;
        unexpected += replayed ? 1 : 0;
    }
}
