package io.baton.server.replication;

import io.baton.replication.Replication;
import io.baton.replication.ReplicationCounters;
import io.baton.replication.ReplicationSettings;
import io.baton.replication.guard.Guards;
import io.baton.server.node.Extensions;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.server.node.Rate;
import java.util.function.LongSupplier;

/** Replication's fields in the sections of INFO. */
final class ReplicationInfo {
    private ReplicationInfo() {}

    static void install(Extensions node, ReplicationSettings settings, Replication replication, Guards guards) {
        ReplicationCounters counters = replication.counters();
        node.addInfo(Info.Section.SERVER, fields -> fields.add("baton_node_id", guards.nodeId()));
        node.addInfo(Info.Section.REPLICATION, fields -> {
            replication.info().forEach(fields::add);
            fields.add("baton_fence", guards.writeHoldName());
            guards.report().fields().forEach(fields::add);
        });
        // What exceeds the backlog's size is there for the sake of slow replicas.
        LongSupplier backlogBytes = () -> replication.bufferBytes() <= settings.backlogBytes()
                        || replication.replicas().isEmpty()
                ? replication.bufferBytes()
                : settings.backlogBytes();
        node.countMemory(MemoryLedger.Use.FIXED, backlogBytes);
        node.countMemory(MemoryLedger.Use.TRANSIT, () -> replication.bufferBytes() - backlogBytes.getAsLong());
        node.addInfo(Info.Section.MEMORY, fields -> {
            long total = replication.bufferBytes();
            long backlog = backlogBytes.getAsLong();
            fields.add("mem_replication_backlog", backlog)
                    .add("mem_total_replication_buffers", total)
                    .add("mem_clients_slaves", total - backlog);
        });
        Rate input = node.rateOf(counters::inputBytes);
        Rate output = node.rateOf(counters::outputBytes);
        node.addInfo(
                Info.Section.STATS,
                fields -> fields.add("total_net_repl_input_bytes", counters.inputBytes())
                        .add("total_net_repl_output_bytes", counters.outputBytes())
                        .addDecimal("instantaneous_input_repl_kbps", input.perSecond() / 1024.0)
                        .addDecimal("instantaneous_output_repl_kbps", output.perSecond() / 1024.0)
                        .add("sync_full", counters.fullSyncs())
                        .add("sync_partial_ok", counters.partialSyncs())
                        .add("sync_partial_err", counters.refusedPartialSyncs()));
        node.onResetStatistics(counters::reset);
    }
}
