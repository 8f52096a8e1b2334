package io.baton.server.persistence;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.rdb.RdbWriter;

/** Serializes a snapshot in the RDB format. */
record DumpSerializer(RdbWriter writer, RdbEncoder encoder) implements SnapshotSerializer {
    @Override
    public boolean writeSome(RdbBuffer out) {
        return writer.writeSome(out);
    }

    @Override
    public long keysWritten() {
        return writer.keysWritten();
    }

    @Override
    public Bytes encode(RdbBuffer buffer) {
        return encoder.encode(buffer);
    }

    @Override
    public Bytes trailer() {
        return encoder.trailer();
    }
}
