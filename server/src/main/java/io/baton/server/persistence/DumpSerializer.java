package io.baton.server.persistence;

import io.baton.net.Bytes;
import io.baton.server.rdb.RdbBuffer;
import io.baton.server.rdb.RdbEncoder;
import io.baton.server.rdb.RdbWriter;

/** A snapshot as a dump. */
record DumpSerializer(RdbWriter writer, RdbEncoder encoder) implements Serializer {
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
