package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Tracks which of the positions that were marked in the append-only file have reached the disk. */
final class AofCheckpoints {
    private static final int MAX_AWAITED = 1024;

    private record PendingCheckpoint(Position position, BooleanSupplier isOnDisk) {}

    private final DurableNode node;
    private final ArrayDeque<PendingCheckpoint> awaited = new ArrayDeque<>();
    private @Nullable Position marked;
    private @Nullable Position onDisk;

    AofCheckpoints(DurableNode node) {
        this.node = node;
    }

    void add(Position position) {
        if (!position.equals(marked)) {
            marked = position;
            if (awaited.size() == MAX_AWAITED) {
                awaited.removeLast();
            }
            awaited.add(new PendingCheckpoint(position, node.mark(position)));
        }
    }

    /** The position that a restart would find, or an earlier one; null if none is known. */
    @Nullable
    Position onDisk() {
        while (!awaited.isEmpty() && awaited.element().isOnDisk().getAsBoolean()) {
            onDisk = awaited.remove().position();
        }
        return onDisk;
    }

    void clear() {
        awaited.clear();
        marked = null;
        onDisk = null;
    }
}
