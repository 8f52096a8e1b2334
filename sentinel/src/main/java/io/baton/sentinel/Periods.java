package io.baton.sentinel;

import java.util.EnumMap;
import java.util.Map;

/** The present value of each {@link Period}. */
final class Periods {
    private final Map<Period, Long> millis = new EnumMap<>(Period.class);

    long of(Period period) {
        Long changed = millis.get(period);
        return changed == null ? period.defaultMillis() : changed;
    }

    void set(Period period, long value) {
        millis.put(period, Math.min(value, Period.FOREVER_MILLIS));
    }
}
