package io.baton.server.aof;

import java.util.ArrayDeque;
import java.util.function.Consumer;

/** What is left to write of a value, in steps so small that no value holds the loop. */
final class Steps {
    /** One of a row of like steps. */
    interface Step {
        void write(long index, CommandOutput out);
    }

    private static final class Row {
        final long count;
        final Step step;
        long next;

        Row(long count, Step step) {
            this.count = count;
            this.step = step;
        }
    }

    private final ArrayDeque<Row> rows = new ArrayDeque<>();

    /** Puts so many steps before all that are left. */
    void first(long count, Step step) {
        if (count > 0) {
            rows.push(new Row(count, step));
        }
    }

    void first(Consumer<CommandOutput> step) {
        first(1, (index, out) -> step.accept(out));
    }

    /** Returns false if none was left. */
    boolean runNext(CommandOutput out) {
        Row row = rows.peek();
        if (row == null) {
            return false;
        }
        long index = row.next++;
        if (row.next == row.count) {
            rows.pop();
        }
        row.step.write(index, out);
        return true;
    }
}
