package io.baton.server.data;

import io.baton.platform.Clock;
import io.baton.server.command.Dispatcher;
import io.baton.server.observe.Info;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.List;

/** Deletes expired keys and frees memory, in slices of a millisecond between which clients are served. */
public final class Housekeeping {
    private static final long SLICE_NANOS = 1_000_000;

    private final Keyspace keyspace;
    private final Dispatcher dispatcher;
    private final Clock clock;
    private final List<Runnable> whenCaughtUp = new ArrayList<>();
    private boolean expires = true;
    private boolean running;
    private int nextDatabase;
    private long expiryNanos;
    private long slicesCutShort;

    public Housekeeping(Keyspace keyspace, Dispatcher dispatcher, Clock clock) {
        this.keyspace = keyspace;
        this.dispatcher = dispatcher;
        this.clock = clock;
    }

    /** Works until nothing is left to do. */
    public void tick() {
        if (!running) {
            dispatcher.runInBackground(this::runSlice);
        }
    }

    /** Runs the task once no key is overdue that this node may delete. */
    public void afterExpiring(Runnable task) {
        whenCaughtUp.add(task);
        wake();
    }

    /** For {@code DEBUG SET-ACTIVE-EXPIRE}. */
    public void setExpiring(boolean enabled) {
        expires = enabled;
    }

    public void addTo(Info info) {
        info.add(Info.Section.STATS, fields -> {
            long overdue = keyspace.databases().stream()
                    .mapToLong(Database::overdueCount)
                    .sum();
            long expiring = keyspace.databases().stream()
                    .mapToLong(Database::expiringCount)
                    .sum();
            fields.addDecimal("expired_stale_perc", 100.0 * overdue / Math.max(1, expiring))
                    .add("expired_time_cap_reached_count", slicesCutShort)
                    .add("expire_cycle_cpu_milliseconds", expiryNanos / 1_000_000);
        });
        info.onReset(() -> {
            slicesCutShort = 0;
            expiryNanos = 0;
        });
    }

    private void wake() {
        if (!running) {
            running = true;
            clock.schedule(0, () -> dispatcher.runInBackground(this::runSlice));
        }
    }

    private void runSlice() {
        running = false;
        long startNanos = System.nanoTime();
        boolean moreToExpire = expires && expireUntil(startNanos + SLICE_NANOS);
        expiryNanos += System.nanoTime() - startNanos;
        slicesCutShort += moreToExpire ? 1 : 0;
        keyspace.end();
        boolean moreUpkeep = keyspace.upkeep().step();
        while (moreUpkeep && System.nanoTime() - startNanos < SLICE_NANOS) {
            moreUpkeep = keyspace.upkeep().step();
        }
        if (moreToExpire || moreUpkeep) {
            wake();
        }
        while (!moreToExpire && !whenCaughtUp.isEmpty()) {
            clock.schedule(0, whenCaughtUp.remove(0));
        }
    }

    /** Returns whether time ran out first. Databases take turns, so that one with many keys starves no other. */
    private boolean expireUntil(long endNanos) {
        for (int left = keyspace.databaseCount(); left > 0; left--) {
            Database database = keyspace.database(nextDatabase);
            nextDatabase = (nextDatabase + 1) % keyspace.databaseCount();
            while (database.expireOne()) {
                keyspace.end();
                dispatcher.effects().commit();
                if (System.nanoTime() - endNanos > 0) {
                    return true;
                }
            }
        }
        return false;
    }
}
