package io.baton.server.data;

import io.baton.platform.Clock;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Effects;
import io.baton.server.command.Stalls;
import io.baton.server.node.DebugCommand;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Deletes expired keys and frees memory, in slices of a millisecond between which clients are served. */
public final class HousekeepingFeature implements Feature {
    private static final long SLICE_NANOS = 1_000_000;

    private final Keyspace keyspace;
    private final CallRunner runner;
    private final Effects effects;
    private final Stalls stalls;
    private final Clock clock;
    private final List<Runnable> whenCaughtUp = new ArrayList<>();
    private boolean expires = true;
    private boolean running;
    private int nextDatabase;
    private long expiryNanos;
    private long slicesCutShort;

    public HousekeepingFeature(CallContext context, CallRunner runner, Clock clock) {
        keyspace = context.keyspace();
        this.runner = runner;
        effects = context.effects();
        stalls = context.stalls();
        this.clock = clock;
    }

    /** Must follow replication: a key may expire only once the history is known in which its deletion belongs. */
    @Override
    public void install(Extensions node) {
        node.awaitAt(Phase.RECOVER, () -> {
            node.onEveryTick(this::tick);
            return expireOverdueKeys();
        });
        node.addDebugAction(
                "SET-ACTIVE-EXPIRE <0|1>",
                "Whether keys expire without being asked for.",
                call -> expires = DebugCommand.isOn(call));
        addInfo(node);
    }

    private void tick() {
        if (!running) {
            runner.runInBackground(this::runSlice);
        }
    }

    /** Completes once no key is overdue that this node may delete. */
    private CompletableFuture<Void> expireOverdueKeys() {
        var caughtUp = new CompletableFuture<Void>();
        whenCaughtUp.add(() -> caughtUp.complete(null));
        wake();
        return caughtUp;
    }

    private void addInfo(Extensions node) {
        node.addInfo(Info.Section.STATS, fields -> {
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
        node.onResetStatistics(() -> {
            slicesCutShort = 0;
            expiryNanos = 0;
        });
    }

    private void wake() {
        if (!running) {
            running = true;
            clock.schedule(0, () -> runner.runInBackground(this::runSlice));
        }
    }

    private void runSlice() {
        running = false;
        long startNanos = clock.nanoTime();
        boolean moreToExpire = expires && expireUntil(startNanos + SLICE_NANOS);
        long tookNanos = clock.nanoTime() - startNanos;
        expiryNanos += tookNanos;
        stalls.report(Stalls.Cause.EXPIRE_CYCLE, tookNanos);
        slicesCutShort += moreToExpire ? 1 : 0;
        keyspace.end();
        boolean moreToReclaim = keyspace.reclaimer().step();
        while (moreToReclaim && clock.nanoTime() - startNanos < SLICE_NANOS) {
            moreToReclaim = keyspace.reclaimer().step();
        }
        if (moreToExpire || moreToReclaim) {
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
                effects.commit();
                if (clock.nanoTime() - endNanos > 0) {
                    return true;
                }
            }
        }
        return false;
    }
}
