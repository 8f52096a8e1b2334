package io.baton.store.codec;

import java.util.ArrayDeque;
import java.util.function.Consumer;

/**
 * A stack of small steps that write a value to an output of type {@code O}. The step that was added last runs first,
 * so a step can put its own details ahead of all that follows.
 */
public final class WritePlan<O> {
    /** A step that runs several times, with the indexes from zero up. */
    public interface IndexedStep<O> {
        void write(long index, O out);
    }

    private static final class Repetition<O> {
        final long count;
        final IndexedStep<O> step;
        long next;

        Repetition(long count, IndexedStep<O> step) {
            this.count = count;
            this.step = step;
        }
    }

    private final ArrayDeque<Repetition<O>> stack = new ArrayDeque<>();

    /** Puts so many runs of the step before all that is left. */
    public void prepend(long count, IndexedStep<O> step) {
        if (count > 0) {
            stack.push(new Repetition<>(count, step));
        }
    }

    public void prepend(Consumer<O> step) {
        prepend(1, (index, out) -> step.accept(out));
    }

    public boolean isEmpty() {
        return stack.isEmpty();
    }

    /** Runs one step of a plan that is not empty. */
    public void runNext(O out) {
        Repetition<O> top = stack.element();
        long index = top.next++;
        if (top.next == top.count) {
            stack.pop();
        }
        top.step.write(index, out);
    }
}
