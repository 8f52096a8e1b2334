package io.baton.server.node;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** Runs the node's periodic work, {@code hz} times a second. Nothing that has a deadline waits for it. */
public final class Ticker {
    public static final Option<Long> HZ = Option.integer("hz", 10, 0, Integer.MAX_VALUE)
            .summary("How many times a second expiry, freeing and statistics are looked after; from 1 to 500.");

    private final Clock clock;
    private final Setting<Long> hz;
    private final List<Runnable> tasks = new ArrayList<>();
    private Cancellable timer = Cancellable.NOTHING;
    private boolean paused;

    Ticker(Clock clock, Config config) {
        this.clock = clock;
        hz = config.setting(HZ);
    }

    public long hz() {
        return Math.max(1, Math.min(500, hz.get()));
    }

    void onEveryTick(Runnable task) {
        tasks.add(task);
    }

    void every(long periodMillis, Runnable task) {
        long[] dueMillis = {0};
        tasks.add(() -> {
            if (clock.monotonicMillis() >= dueMillis[0]) {
                dueMillis[0] = clock.monotonicMillis() + periodMillis;
                task.run();
            }
        });
    }

    Rate rateOf(LongSupplier total) {
        var rate = new Rate(total);
        every(100, () -> rate.sample(clock.monotonicMillis()));
        return rate;
    }

    void start() {
        timer = clock.schedule(1000 / hz(), this::tick);
    }

    /** For {@code DEBUG PAUSE-CRON}. */
    public void pause(boolean on) {
        paused = on;
    }

    void stop() {
        timer.cancel();
    }

    private void tick() {
        start();
        for (int i = 0; i < tasks.size() && !paused; i++) {
            tasks.get(i).run();
        }
    }
}
