package io.baton.server.observe;

import io.baton.server.client.ErrorReplies;
import io.baton.server.command.CommandTable;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;

/** Adds the counts of each command and each kind of error to {@code INFO}. */
public final class CommandInfoFeature implements Feature {
    private final CommandTable table;
    private final ErrorReplies errors;

    public CommandInfoFeature(CommandTable table, ErrorReplies errors) {
        this.table = table;
        this.errors = errors;
    }

    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.COMMANDSTATS, this::addCommands);
        node.addInfo(
                Info.Section.ERRORSTATS,
                fields -> errors.byCode().forEach((code, count) -> fields.add("errorstat_" + code, "count=" + count)));
    }

    private void addCommands(Info.Fields fields) {
        for (CommandTable.Row row : table.allRows()) {
            CommandTable.Statistics counts = row.statistics();
            if (counts.calls + counts.rejected + counts.failed > 0) {
                fields.add(
                        "cmdstat_" + row.command().name(),
                        "calls=" + counts.calls + ",usec=" + counts.nanos / 1000
                                + ",usec_per_call=" + Info.decimal(counts.nanos / 1000.0 / Math.max(1, counts.calls), 2)
                                + ",rejected_calls=" + counts.rejected + ",failed_calls=" + counts.failed);
            }
        }
    }
}
