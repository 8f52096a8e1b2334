package io.baton.store.keyspace;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Frees memory and compacts sparse slabs between commands, in steps of well under a millisecond. */
public final class MemoryReclaimer {
    private static final long MIN_WASTE_BYTES = 8 << 20;
    private static final long SETTLING_MILLIS = 2_000;

    private final Keyspace keyspace;
    private final List<Dataset> retired = new ArrayList<>();
    private final LongQueue scratch = new LongQueue();
    private @Nullable Compaction compaction;
    private long leastWasteBytes;
    private long mostWasteBytes;
    private long wasteGrewMillis;
    private long freedObjects;

    MemoryReclaimer(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Does one step, between commands. Returns false if there was nothing to do. */
    public boolean step() {
        return reclaimSome() || compactSome();
    }

    /** Frees some memory that no key uses. Returns false if there is none. */
    public boolean reclaimSome() {
        keyspace.dataset().arena.releaseLargeBlocks();
        return keyspace.dataset().nodes.reclaimSome() || dismantleFlushedTable() || releaseRetiredSlab();
    }

    public void reclaimAll() {
        boolean more = true;
        while (more) {
            more = reclaimSome();
        }
    }

    /** Frees datasets that were replaced whole. That touches no present key, so it may be done within a command. */
    public void releaseFlushedData() {
        boolean more = true;
        while (more) {
            more = releaseRetiredSlab();
        }
    }

    /** Starts compacting now, however little is wasted. */
    public void compact() {
        if (compaction == null) {
            compaction = new Compaction(keyspace);
        }
    }

    public boolean isCompacting() {
        return compaction != null;
    }

    /** Large values, tables and datasets that await freeing. */
    public long pendingObjects() {
        return (long) keyspace.dataset().nodes.awaitingReclaim()
                + keyspace.dataset().flushed.size()
                + retired.size();
    }

    /** Tables and datasets that were freed in the background. */
    public long freedObjects() {
        return freedObjects;
    }

    void retire(Dataset dataset) {
        retired.add(dataset);
        compaction = null;
        leastWasteBytes = 0;
        mostWasteBytes = 0;
    }

    long retiredBytes() {
        long bytes = 0;
        for (int i = 0; i < retired.size(); i++) {
            bytes += retired.get(i).arena.reservedBytes();
        }
        return bytes;
    }

    private boolean dismantleFlushedTable() {
        for (KeyTable table : keyspace.dataset().flushed) {
            if (!table.isInSnapshot()) {
                if (!table.dismantleSome(scratch)) {
                    keyspace.dataset().flushed.remove(table);
                    freedObjects++;
                }
                return true;
            }
            if (table.surrenderSome(scratch)) {
                return true;
            }
        }
        return false;
    }

    private boolean releaseRetiredSlab() {
        for (int i = 0; i < retired.size(); i++) {
            Dataset dataset = retired.get(i);
            if (!keyspace.isInSnapshot(dataset)) {
                if (!dataset.arena.releaseNextSlab()) {
                    retired.remove(i);
                    freedObjects++;
                }
                return true;
            }
        }
        return false;
    }

    private boolean compactSome() {
        Arena arena = keyspace.dataset().arena;
        if (compaction != null) {
            if (!compaction.step()) {
                compaction = null;
                leastWasteBytes = arena.reservedBytes() - arena.usedBytes();
                mostWasteBytes = leastWasteBytes;
            }
            return true;
        }
        if (isWorthCompacting(arena)) {
            compact();
        }
        return compaction != null;
    }

    /** Much waste is removed at once, and a little once it has stopped growing, when one pass will do. */
    private boolean isWorthCompacting(Arena arena) {
        long wasteBytes = arena.reservedBytes() - arena.usedBytes();
        if (wasteBytes > mostWasteBytes) {
            mostWasteBytes = wasteBytes;
            wasteGrewMillis = keyspace.nowMillis();
        }
        // Waste that the last pass could not remove is no reason for another.
        leastWasteBytes = Math.min(leastWasteBytes, wasteBytes);
        boolean hasSettled = keyspace.nowMillis() - wasteGrewMillis > SETTLING_MILLIS;
        return wasteBytes - leastWasteBytes > Math.max(MIN_WASTE_BYTES, arena.usedBytes() / (hasSettled ? 16 : 5));
    }
}
