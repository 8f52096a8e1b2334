package io.baton.server.memory;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.EventClass;
import io.baton.server.command.Gate;
import io.baton.server.command.NodeRole;
import io.baton.server.command.Stalls;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.server.transaction.TransactionFeature;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import org.jspecify.annotations.Nullable;

/** Evicts keys before a command runs, and refuses one that may add data if no room can be made. */
final class Eviction implements Gate {
    private static final String REFUSAL = "OOM command not allowed when used memory > 'maxmemory'.";
    private static final String CONTAINER_REFUSAL =
            CommandException.containerIsFull().reply();
    private static final int MAX_TENACITY = 100;
    private static final long LARGE_WRITE_BYTES = 1 << 20;

    private final Config config;
    private final Setting<Long> limit;
    private final Clock clock;
    private final Keyspace keyspace;
    private final CallContext context;
    private final CallRunner runner;
    private final NodeRole role;
    private final MemoryUsage usage;
    private final EvictionCandidates victims;

    private final ContainerLimit container;
    private long evicted;
    private long overSinceMillis;
    private long overMillis;
    private boolean continuing;

    Eviction(
            Config config,
            Clock clock,
            CallContext context,
            CallRunner runner,
            NodeRole role,
            MemoryUsage usage,
            ContainerLimit container) {
        this.container = container;
        this.config = config;
        this.clock = clock;
        keyspace = context.keyspace();
        this.context = context;
        this.runner = runner;
        this.role = role;
        this.usage = usage;
        limit = config.setting(MemoryOptions.MAXMEMORY);
        victims = new EvictionCandidates(keyspace);
    }

    @Override
    public @Nullable String refusal(Call call) {
        if (runner.isSuspended()) {
            // Making room would take keys from under the suspended command.
            return null;
        }
        boolean isWithinLimit = limit.get() == 0 || (call.isNested() ? !isOver() : makeRoom());
        // Queueing takes memory too, whatever is queued.
        if (!isWithinLimit && (call.has(CommandFlag.DENYOOM) || TransactionFeature.wouldQueue(call))) {
            return REFUSAL;
        }
        boolean isFull = limit.get() == 0 && call.has(CommandFlag.DENYOOM) && container.isFullOfData();
        return isFull || !hasRoomToRun(call) ? CONTAINER_REFUSAL : null;
    }

    /** A large write is copied into the store, and on its way to the replicas and the append-only file. */
    private boolean hasRoomToRun(Call call) {
        long bytes = call.request().offHeapBytes() + call.client().profile().queuedBytes;
        if (bytes < LARGE_WRITE_BYTES || call.isNested() || TransactionFeature.wouldQueue(call)) {
            return true;
        }
        boolean mayStore = call.has(CommandFlag.DENYOOM) || call.has(CommandFlag.MAY_REPLICATE);
        int copiesInTransit =
                mayStore || call.has(CommandFlag.WRITE) ? context.effects().copiesOfEachWrite() : 0;
        int copies = copiesInTransit + (mayStore ? 1 : 0);
        return copies == 0 || container.makeRoomFor(bytes * copies);
    }

    /** Returns false if memory is over the limit and nothing more can be evicted. */
    boolean makeRoom() {
        if (!isOver()) {
            overMillis += currentOverMillis();
            overSinceMillis = 0;
            return true;
        }
        overSinceMillis = overSinceMillis == 0 ? clock.monotonicMillis() : overSinceMillis;
        long startNanos = clock.nanoTime();
        boolean hasRoom = runner.isPaused() || (!role.isImporting() && runner.runBeforeCall(this::evictSome));
        context.stalls().report(Stalls.Cause.EVICTION_CYCLE, clock.nanoTime() - startNanos);
        return hasRoom;
    }

    void install(Extensions node) {
        Runnable applyImportMode = () -> role.setImporting(config.get(MemoryOptions.IMPORT_MODE));
        applyImportMode.run();
        config.onChange(MemoryOptions.IMPORT_MODE, applyImportMode);
        node.addGate(Gate.Stage.MEMORY, this);
        node.addInfo(
                Info.Section.STATS,
                fields -> fields.add("evicted_keys", evicted)
                        .add("total_eviction_exceeded_time", overMillis + currentOverMillis())
                        .add("current_eviction_exceeded_time", currentOverMillis()));
        node.onResetStatistics(() -> {
            evicted = 0;
            overMillis = 0;
            overSinceMillis = 0;
        });
    }

    private boolean isOver() {

        return limit.get() > 0
                && usage.evictableBytes() > limit.get()
                && !(role.isReplica() && config.get(MemoryOptions.REPLICA_IGNORES));
    }

    private boolean evictSome() {
        long tenacity = config.get(MemoryOptions.TENACITY);
        double budgetNanos = tenacity <= 10 ? 50_000.0 * tenacity : 500_000 * Math.pow(1.15, tenacity - 10.0);
        long startNanos = clock.nanoTime();
        while (isOver()) {
            if (!keyspace.reclaimer().reclaimSome() && !evictOne()) {
                return false;
            }
            if (tenacity < MAX_TENACITY && clock.nanoTime() - startNanos > budgetNanos) {
                continueLater();
                break;
            }
        }
        return true;
    }

    private boolean evictOne() {
        Entry victim = victims.next(config.get(MemoryOptions.POLICY), config.get(MemoryOptions.SAMPLES));
        if (victim == null) {
            return false;
        }
        Database database = victim.database();
        Bytes key = victim.key().copy();

        database.delete(victim);

        keyspace.end();
        evicted++;
        context.keyEvents().publish(EventClass.EVICTED, "evicted", database.number(), key);
        context.effects().begin(database.number(), "DEL").with(key);
        context.effects().commit();
        return true;
    }

    private void continueLater() {
        if (!continuing) {
            continuing = true;
            clock.schedule(0, () -> {
                continuing = false;
                makeRoom();
            });
        }
    }

    private long currentOverMillis() {
        return overSinceMillis == 0 ? 0 : clock.monotonicMillis() - overSinceMillis;
    }
}
