package io.baton.sentinel.config;

import java.util.EnumMap;
import java.util.Map;

/** The present value of each {@link Period}. */
public final class Periods {
    private final Map<Period, Long> millis = new EnumMap<>(Period.class);

    public long of(Period period) {
        Long changed = millis.get(period);
        return changed == null ? period.defaultMillis() : changed;
    }

    public void set(Period period, long value) {
        millis.put(period, Math.min(value, Period.FOREVER_MILLIS));
    }
}
