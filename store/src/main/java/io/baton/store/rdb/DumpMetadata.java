package io.baton.store.rdb;

import io.baton.store.codec.RdbDialect;
import java.util.Optional;

/**
 * What a dump says about itself.
 *
 * @param replicationId the history that the data belongs to, or empty if that is not known
 * @param offset the data's place in that history
 * @param streamDatabase the database that the history has selected there
 * @param history Baton's fuller record of that history, or empty
 * @param reader the family of the server that it is written for, if that is known
 */
public record DumpMetadata(
        String replicationId,
        long offset,
        int streamDatabase,
        String history,
        boolean isAofBase,
        Optional<RdbDialect> reader) {
    public static final DumpMetadata NONE = new DumpMetadata("", 0, 0, "", false);

    public DumpMetadata(String replicationId, long offset, int streamDatabase, String history, boolean isAofBase) {
        this(replicationId, offset, streamDatabase, history, isAofBase, Optional.empty());
    }

    public DumpMetadata writtenFor(RdbDialect dialect) {
        return new DumpMetadata(replicationId, offset, streamDatabase, history, isAofBase, Optional.of(dialect));
    }
}
