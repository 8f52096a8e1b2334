package io.baton.it.simulation;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** One write, and through those before it the whole of a server's data. Equal data is the same object. */
final class Write {
    final int id;
    final @Nullable Write previous;
    private final int depth;

    Write(int id, @Nullable Write previous) {
        this.id = id;
        this.previous = previous;
        this.depth = previous == null ? 0 : previous.depth + 1;
    }

    /** Whether this data is the other, or came from it by further writes. */
    boolean includes(Write other) {
        Write write = this;
        while (write.depth > other.depth) {
            write = requireNonNull(write.previous);
        }
        return write.id == other.id;
    }

    @Override
    public String toString() {
        return "write " + id + " (number " + depth + " of its history)";
    }
}
