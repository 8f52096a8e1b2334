package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.server.persistence.SnapshotSerializer;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.export.CommandRewriter;

/** Serializes a snapshot as commands, for a base file that is no dump. Commands need no compression or checksum. */
record CommandSerializer(CommandRewriter rewriter) implements SnapshotSerializer {
    @Override
    public boolean writeSome(RdbBuffer buffer) {
        return rewriter.writeSome(buffer);
    }

    @Override
    public long keysWritten() {
        return rewriter.keysWritten();
    }

    @Override
    public Bytes encode(RdbBuffer buffer) {
        return buffer.contents();
    }

    @Override
    public Bytes trailer() {
        return Bytes.EMPTY;
    }
}
