package io.baton.server.replication;

import io.baton.protocol.Bytes;
import io.baton.replication.Replication;
import io.baton.server.client.ReplyBarrier;
import io.baton.server.command.EffectSink;
import java.util.function.BooleanSupplier;

/** Puts the effects of a master's writes into its stream, and sends the stream before any reply leaves. */
final class StreamSink implements EffectSink, ReplyBarrier {
    private final Replication replication;
    private final BooleanSupplier isFenced;

    StreamSink(Replication replication, BooleanSupplier isFenced) {
        this.replication = replication;
        this.isFenced = isFenced;
    }

    @Override
    public boolean isListening() {
        return replication.recordsWrites();
    }

    /** A fence lets the sentinels' hellos in. In the stream, they would set the replicas apart during a handover. */
    @Override
    public boolean carriesMessages() {
        return !isFenced.getAsBoolean();
    }

    @Override
    public void append(int database, Bytes command) {
        replication.stream(database).write(command);
    }

    @Override
    public void flush(long round) {
        if (replication.recordsWrites()) {
            replication.flush();
        }
    }
}
