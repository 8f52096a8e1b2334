package io.baton.server.store;

import java.util.ArrayDeque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The work that commands leave behind, in steps of well under a millisecond: freeing, and compacting sparse slabs. */
public final class Upkeep {
    private static final long MIN_WASTE_BYTES = 8 << 20;

    private final Keyspace keyspace;
    private final ArrayDeque<Dataset> retired = new ArrayDeque<>();
    private final LongQueue scratch = new LongQueue();
    private @Nullable Compaction compaction;
    private long leastWasteBytes;
    private long freedObjects;

    Upkeep(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Does one step, between commands. Returns false if there was nothing to do. */
    public boolean step() {
        return reclaimSome() || compactSome();
    }

    /** Frees some memory that no key uses. Returns false if there is none. */
    public boolean reclaimSome() {
        return keyspace.dataset().nodes.reclaimSome() || dismantleFlushedTable() || releaseRetiredSlab();
    }

    public void reclaimAll() {
        boolean more = true;
        while (more) {
            more = reclaimSome();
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
    }

    long retiredBytes() {
        return retired.stream()
                .mapToLong(dataset -> dataset.arena.reservedBytes())
                .sum();
    }

    private boolean dismantleFlushedTable() {
        for (Table table : keyspace.dataset().flushed) {
            if (!table.isInSnapshot()) {
                if (!table.dismantleSome(scratch)) {
                    keyspace.dataset().flushed.remove(table);
                    freedObjects++;
                }
                return true;
            }
        }
        return false;
    }

    private boolean releaseRetiredSlab() {
        Optional<Dataset> unused = retired.stream()
                .filter(dataset -> !keyspace.isInSnapshot(dataset))
                .findFirst();
        if (unused.isPresent() && !unused.get().arena.releaseNextSlab()) {
            retired.remove(unused.get());
            freedObjects++;
        }
        return unused.isPresent();
    }

    private boolean compactSome() {
        Arena arena = keyspace.dataset().arena;
        if (compaction != null) {
            if (!compaction.step()) {
                compaction = null;
                leastWasteBytes = arena.reservedBytes() - arena.usedBytes();
            }
            return true;
        }
        // Waste that the last pass could not remove is no reason for another.
        long wasteBytes = arena.reservedBytes() - arena.usedBytes();
        leastWasteBytes = Math.min(leastWasteBytes, wasteBytes);
        if (wasteBytes - leastWasteBytes > Math.max(MIN_WASTE_BYTES, arena.usedBytes() / 5)) {
            compact();
        }
        return compaction != null;
    }
}
