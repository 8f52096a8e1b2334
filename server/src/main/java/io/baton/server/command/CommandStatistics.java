package io.baton.server.command;

import io.baton.server.client.ErrorReplies;

/** Counts the commands that have run, in all and for each command. */
public final class CommandStatistics {
    private final CommandTable table;
    private final ErrorReplies errors;
    private long processed;

    public CommandStatistics(CommandTable table, ErrorReplies errors) {
        this.table = table;
        this.errors = errors;
    }

    public long processed() {
        return processed;
    }

    /** The counts of error replies start afresh too. */
    public void reset() {
        processed = 0;
        errors.reset();
        for (CommandTable.Row row : table.allRows()) {
            CommandTable.Statistics counts = row.statistics();
            counts.calls = 0;
            counts.nanos = 0;
            counts.rejected = 0;
            counts.failed = 0;
        }
    }

    void count(Call call) {
        call.row().statistics().calls++;
        call.row().statistics().nanos += call.durationNanos();
        processed++;
    }
}
