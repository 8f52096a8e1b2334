package io.baton.server.replication;

import io.baton.replication.StreamTail;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.GuardedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives the guards what they need of the server: their state file, a pause, and rollback files. */
final class GuardedNodeAdapter implements GuardedNode {
    private final ReplicationContext server;
    private final GuardStateFile stateFile;
    private final WritePause fence;
    private final Runnable onFolderCopied;
    private final RollbackFiles rollbacks;

    GuardedNodeAdapter(ReplicationContext server, GuardStateFile stateFile, Runnable onFolderCopied) {
        this.onFolderCopied = onFolderCopied;
        this.server = server;
        this.stateFile = stateFile;
        fence = new WritePause(server.pause());
        rollbacks = new RollbackFiles(server);
    }

    @Override
    public long writeHoldTimeoutMillis() {
        return server.config().get(ReplicationOptions.FENCE_TIMEOUT);
    }

    @Override
    public void save(GuardState state) {
        stateFile.save(state);
    }

    @Override
    public void applyVerdict(WriteVerdict verdict) {
        fence.apply(verdict);
    }

    @Override
    public void onFolderCopied() {
        onFolderCopied.run();
    }

    @Override
    public long itemCount() {
        return server.keyspace().keyCount() + server.keyspace().libraries().size();
    }

    @Override
    public void saveRollback(@Nullable StreamTail writes, Consumer<String> done) {
        rollbacks.save(writes, done);
    }
}
