package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Holds the current ledger, saves its changes, and calls back those who wait until it is on disk. */
final class LedgerKeeper {
    private final DurableNode node;
    private final Runnable onSaved;
    private final Set<Runnable> waiting = new LinkedHashSet<>();
    private Ledger current;
    private Ledger saved;
    private boolean saving;

    LedgerKeeper(DurableNode node, Ledger saved, Runnable onSaved) {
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

    void change(Ledger next) {
        current = next;
        if (!saving && !next.equals(saved)) {
            saving = true;
            node.save(next, () -> onWritten(next));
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
