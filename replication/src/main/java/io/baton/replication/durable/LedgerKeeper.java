package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Holds the current ledger, saves its changes, and calls back those who wait until it is on disk. */
final class LedgerKeeper {
    private final Clock clock;
    private final DurableNode node;
    private final Runnable onSaved;
    private final Set<Runnable> waiting = new LinkedHashSet<>();
    private Ledger current;
    private Ledger saved;
    private boolean saving;

    LedgerKeeper(Clock clock, DurableNode node, Ledger saved, Runnable onSaved) {
        this.clock = clock;
        this.node = node;
        this.onSaved = onSaved;
        this.current = saved;
        this.saved = saved;
    }

    Ledger current() {
        return current;
    }

    Ledger saved() {
        return saved;
    }

    boolean isSaved() {
        return !saving;
    }

    /** The changes of one turn are saved together, so a crash keeps all of them or none. */
    void change(Ledger next) {
        current = next;
        if (!saving && !next.equals(saved)) {
            saving = true;
            clock.schedule(0, this::save);
        }
    }

    /** For a ledger that the caller writes itself. No save may be under way. */
    void assumeSaved(Ledger written) {
        current = written;
        saved = written;
    }

    /** Runs the task, at once if it can, when all changes so far are on disk. */
    Cancellable whenSaved(Runnable task) {
        if (isSaved()) {
            task.run();
            return Cancellable.NOTHING;
        }
        waiting.add(task);
        return () -> waiting.remove(task);
    }

    private void save() {
        Ledger written = current;
        node.save(written, () -> onWritten(written));
    }

    private void onWritten(Ledger written) {
        saved = written;
        saving = false;
        change(current);
        for (Runnable task : List.copyOf(waiting)) {
            if (isSaved() && waiting.remove(task)) {
                task.run();
            }
        }
        onSaved.run();
    }
}
