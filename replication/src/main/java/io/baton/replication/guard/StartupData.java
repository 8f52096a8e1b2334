package io.baton.replication.guard;

import io.baton.protocol.peer.ServerReport;
import io.baton.replication.StreamPosition;
import org.jspecify.annotations.Nullable;

/** The data with which a server started: whether there was any, and its place in a history if that is known. */
public record StartupData(boolean empty, @Nullable StreamPosition position) {
    /** Data of unknown age may be the newest there is, so it is never taken to be behind. */
    boolean mayBeBehind() {
        return empty || position != null;
    }

    boolean isBehind(ServerReport replica) {
        boolean hasKeys = replica.data().keys() > 0;
        if (position != null && replica.history().descendsFrom(position.id())) {
            return hasKeys && replica.history().offset() > position.offset();
        }
        return hasKeys && empty;
    }

    /** Judges by a replica's PSYNC alone, which does not tell whether it holds keys. */
    boolean isBehind(String id, long offset) {
        if (position != null && position.id().equals(id)) {
            return offset > position.offset();
        }
        return empty && offset > 0;
    }
}
