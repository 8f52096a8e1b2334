package io.baton.server.observe;

import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.store.Database;
import io.baton.server.store.Keyspace;

/** What {@code INFO} says of the data and its memory. */
public final class DataInfo {
    private static final String UNITS = "BKMGTP";

    private final Keyspace keyspace;
    private final Clients clients;
    private long peakBytes;

    public DataInfo(Keyspace keyspace, Clients clients) {
        this.keyspace = keyspace;
        this.clients = clients;
    }

    public void addTo(Info info, Ticker ticker) {
        ticker.onEveryTick(() -> peakBytes = Math.max(peakBytes, keyspace.usedBytes()));
        info.add(Info.Section.MEMORY, this::addMemory);
        info.add(Info.Section.STATS, this::addStats);
        info.add(Info.Section.KEYSPACE, this::addDatabases);
        info.onReset(() -> {
            keyspace.counts().reset();
            peakBytes = 0;
        });
    }

    private void addMemory(Info.Fields fields) {
        long clientBytes = clients.all().stream()
                .filter(client -> !client.is(ClientFlag.REPLICA))
                .mapToLong(Client::memoryBytes)
                .sum();
        long used = keyspace.usedBytes() + clientBytes;
        long resident = ProcessFigures.residentBytes();
        peakBytes = Math.max(peakBytes, used);
        addBytes(fields, "used_memory", used);
        addBytes(fields, "used_memory_rss", resident);
        addBytes(fields, "used_memory_peak", peakBytes);
        addBytes(fields, "total_system_memory", ProcessFigures.systemMemoryBytes());
        fields.add("used_memory_dataset", keyspace.usedBytes())
                .add("allocator_allocated", keyspace.usedBytes())
                .add("allocator_active", keyspace.reservedBytes())
                .addDecimal("mem_fragmentation_ratio", (double) resident / Math.max(1, used))
                .add("mem_fragmentation_bytes", resident - used)
                .add("mem_clients_normal", clientBytes)
                .add("mem_allocator", "baton-slabs")
                .add("active_defrag_running", keyspace.upkeep().isCompacting())
                .add("lazyfree_pending_objects", keyspace.upkeep().pendingObjects());
    }

    private void addStats(Info.Fields fields) {
        fields.add("expired_keys", keyspace.counts().expired)
                .add("keyspace_hits", keyspace.counts().hits)
                .add("keyspace_misses", keyspace.counts().misses)
                .add(
                        "slave_expires_tracked_keys",
                        keyspace.databases().stream()
                                .mapToLong(Database::locallyExpiringCount)
                                .sum());
    }

    private void addDatabases(Info.Fields fields) {
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                fields.add(
                        "db" + database.number(),
                        "keys=" + database.size() + ",expires=" + database.expiringCount() + ",avg_ttl="
                                + database.averageTtlMillis());
            }
        }
    }

    private static void addBytes(Info.Fields fields, String name, long bytes) {
        int unit = Math.min(UNITS.length() - 1, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        fields.add(name, bytes)
                .add(
                        name + "_human",
                        Info.decimal((double) bytes / (1L << (10 * unit)), unit == 0 ? 0 : 2) + UNITS.charAt(unit));
    }
}
