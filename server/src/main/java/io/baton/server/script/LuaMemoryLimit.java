package io.baton.server.script;

import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.MemoryLedger;
import java.util.function.LongSupplier;

/** How much Lua may hold: {@code lua-memory-limit}, or less in a container that has no room for that. */
final class LuaMemoryLimit implements LongSupplier {
    private static final long MIN_GROWTH_BYTES = 4 << 20;
    /** Lua's memory is checked only when it has doubled, and a table that grows is there twice for a moment. */
    private static final int OVERSHOOT = 4;

    private final Setting<Long> configured;
    private final MemoryLedger ledger;
    private long heldBytes;

    LuaMemoryLimit(Config config, MemoryLedger ledger) {
        configured = config.setting(ScriptOptions.MEMORY_LIMIT);
        this.ledger = ledger;
    }

    /** Asking Lua is too slow for every batch, so its memory is sampled. */
    void install(Extensions node, LongSupplier interpreterBytes) {
        node.onEveryTick(() -> heldBytes = interpreterBytes.getAsLong());
        node.countMemory(MemoryLedger.Use.FIXED, () -> heldBytes);
    }

    @Override
    public long getAsLong() {
        return Math.min(configured.get(), heldBytes + Math.max(MIN_GROWTH_BYTES, ledger.spareBytes() / OVERSHOOT));
    }
}
