package io.baton.server.memory;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.RO;

import io.baton.platform.OwnProcess;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.number.Doubles;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs {@code MEMORY} and writes {@code INFO memory}. Where Redis reports its allocator, it reports the slabs. */
final class MemoryReport {
    private static final long NOTABLE_BYTES = 32 << 20;

    private final OwnProcess process;
    private final Config config;
    private final Keyspace keyspace;
    private final MemoryUsage usage;

    MemoryReport(Config config, Keyspace keyspace, MemoryUsage usage, OwnProcess process) {
        this.process = process;
        this.config = config;
        this.keyspace = keyspace;
        this.usage = usage;
    }

    List<Command> commands() {
        return List.of(
                Command.named("memory")
                        .summary("Shows where memory goes.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(-2)
                        .container(),
                Command.named("memory|usage")
                        .summary("Returns the bytes that a key takes, estimated for a large one.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .syntax("key:key [SAMPLES=count:int]")
                        .arity(-3)
                        .flags(READONLY)
                        .key(2, RO)
                        .runs(MemoryReport::usageOfKey),
                Command.named("memory|stats")
                        .summary("Returns figures on memory.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                        .runs(this::stats),
                Command.named("memory|doctor")
                        .summary("Says in words what stands out about memory.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                        .runs(this::doctor),
                Command.named("memory|malloc-stats")
                        .summary("Describes the slabs and the Java heap.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                        .runs(this::allocator),
                Command.named("memory|purge")
                        .summary("Starts to compact the slabs and give memory back.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(this::purge),
                Command.named("memory|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    void addTo(Info.Fields fields) {
        usage.sample();
        long used = usage.bytes();
        long resident = process.residentBytes();
        long slabs = keyspace.reservedBytes();
        fields.addBytes("used_memory", used);
        fields.addBytes("used_memory_rss", resident);
        fields.addBytes("used_memory_peak", usage.peakBytes());
        fields.add("used_memory_peak_perc", Info.decimal(100 * ratio(used, usage.peakBytes()), 2) + "%")
                .add("used_memory_overhead", used - usage.dataBytes())
                .add("used_memory_startup", 0)
                .add("used_memory_dataset", usage.dataBytes())
                .add("used_memory_dataset_perc", Info.decimal(100 * ratio(usage.dataBytes(), used), 2) + "%")
                .add("allocator_allocated", keyspace.allocatedBytes())
                .add("allocator_active", slabs)
                .add("allocator_resident", slabs);
        fields.addBytes("total_system_memory", process.systemMemoryBytes());
        fields.addBytes("maxmemory", config.get(MemoryOptions.MAXMEMORY));
        fields.add("maxmemory_policy", config.get(MemoryOptions.POLICY).label());
        addExcess(fields, "allocator_frag", slabs, keyspace.allocatedBytes());
        addExcess(fields, "allocator_rss", slabs, slabs);
        addExcess(fields, "rss_overhead", resident, slabs);
        addExcess(fields, "mem_fragmentation", resident, used);
        fields.add("mem_not_counted_for_evict", usage.notCountedBytes())
                .add("mem_clients_normal", usage.clientBytes())
                .add("mem_cluster_links", 0)
                .add("mem_allocator", "baton-slabs")
                .add("mem_java_heap", process.heapUsedBytes())
                .add("active_defrag_running", keyspace.reclaimer().isCompacting())
                .add("lazyfree_pending_objects", keyspace.reclaimer().pendingObjects())
                .add("lazyfreed_objects", keyspace.reclaimer().freedObjects());
    }

    private static void usageOfKey(Call call) {
        for (int i = 3; i < call.size(); i += 2) {
            if (!call.is(i, "samples") || i + 1 == call.size() || call.integer(i + 1) < 0) {
                throw CommandException.syntax();
            }
        }
        Entry entry = call.database().stored(call.argument(2));
        if (entry == null) {
            call.reply().nil();
        } else {
            call.reply().integer(entry.memoryBytes());
        }
    }

    private void stats(Call call) {
        usage.sample();
        long resident = process.residentBytes();
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("peak.allocated", usage.peakBytes());
        counts.put("total.allocated", usage.bytes());
        counts.put("startup.allocated", 0L);
        counts.put("clients.slaves", usage.replicaBytes());
        counts.put("clients.normal", usage.clientBytes());
        counts.put("overhead.total", usage.bytes() - usage.dataBytes());
        counts.put("keys.count", keyspace.keyCount());
        counts.put("keys.bytes-per-key", usage.dataBytes() / Math.max(1, keyspace.keyCount()));
        counts.put("dataset.bytes", usage.dataBytes());
        counts.put("allocator.allocated", keyspace.allocatedBytes());
        counts.put("allocator.active", keyspace.reservedBytes());
        counts.put("allocator-fragmentation.bytes", keyspace.reservedBytes() - keyspace.allocatedBytes());
        counts.put("fragmentation.bytes", resident - usage.bytes());
        Map<String, Double> ratios = new LinkedHashMap<>();
        ratios.put("dataset.percentage", 100 * ratio(usage.dataBytes(), usage.bytes()));
        ratios.put("peak.percentage", 100 * ratio(usage.bytes(), usage.peakBytes()));
        ratios.put("allocator-fragmentation.ratio", ratio(keyspace.reservedBytes(), keyspace.allocatedBytes()));
        ratios.put("fragmentation", ratio(resident, usage.bytes()));
        RespWriter reply = call.reply().map((long) counts.size() + ratios.size());
        counts.forEach((name, value) -> reply.bulk(name).integer(value));
        ratios.forEach((name, value) -> reply.bulk(name).floating(Doubles.format(value)));
    }

    private void doctor(Call call) {
        usage.sample();
        var findings = new StringBuilder();
        long unusedBytes = keyspace.reservedBytes() - keyspace.allocatedBytes();
        if (unusedBytes > Math.max(NOTABLE_BYTES, usage.dataBytes() / 4)) {
            findings.append("The slabs hold ")
                    .append(Info.human(unusedBytes))
                    .append(" that no key uses. MEMORY PURGE gives it back.\n");
        }
        if (usage.clientBytes() > NOTABLE_BYTES) {
            findings.append("Clients' buffers take ")
                    .append(Info.human(usage.clientBytes()))
                    .append(". CLIENT LIST shows whose.\n");
        }
        if (usage.replicaBytes() > NOTABLE_BYTES) {
            findings.append("Replicas are behind by ")
                    .append(Info.human(usage.replicaBytes()))
                    .append(" in all. See INFO replication.\n");
        }
        call.reply()
                .verbatim(findings.isEmpty() ? "Nothing stands out about this node's memory.\n" : findings.toString());
    }

    private void allocator(Call call) {
        call.reply()
                .verbatim("Slabs: " + Info.human(keyspace.allocatedBytes()) + " used of "
                        + Info.human(keyspace.reservedBytes())
                        + "\nJava heap: " + Info.human(process.heapUsedBytes()) + " used of "
                        + Info.human(process.heapReservedBytes()) + "\n");
    }

    private void purge(Call call) {
        keyspace.reclaimer().compact();
        call.reply().ok();
    }

    private static double ratio(long part, long whole) {
        return (double) part / Math.max(1, whole);
    }

    private static void addExcess(Info.Fields fields, String name, long held, long needed) {
        fields.addDecimal(name + "_ratio", ratio(held, needed)).add(name + "_bytes", held - needed);
    }
}
