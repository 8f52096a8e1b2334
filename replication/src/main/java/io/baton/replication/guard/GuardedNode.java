package io.baton.replication.guard;

import io.baton.replication.StreamTail;
import io.baton.replication.WriteVerdict;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the guards need of the server. */
public interface GuardedNode {
    /**
     * The {@code fence-timeout}: how long a write hold lasts when nothing speaks for or against it. Zero turns holds
     * off.
     */
    long writeHoldTimeoutMillis();

    /** Stores the state for the next start. A later call supersedes an earlier one. */
    void save(GuardState state);

    /** Unless writes are allowed, nothing expires. Once they need not wait, those that did are judged afresh. */
    void applyVerdict(WriteVerdict verdict);

    /** The folder has turned out to be a copy of another running server's. */
    void onFolderCopied();

    /** How many keys and function libraries there are. */
    long itemCount();

    /** Keeps these writes in a file, or with null all the data. Calls back later with its name, which is empty if that failed. */
    void saveRollback(@Nullable StreamTail writes, Consumer<String> done);
}
