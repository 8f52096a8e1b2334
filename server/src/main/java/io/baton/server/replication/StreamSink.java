package io.baton.server.replication;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.server.client.ReplyBarrier;
import io.baton.server.command.CommandException;
import io.baton.server.command.EffectSink;
import java.util.function.BooleanSupplier;

/** Puts the effects of a master's writes into its stream, and sends the stream before any reply leaves. */
final class StreamSink implements EffectSink, ReplyBarrier {
    private final Replication replication;
    private final BooleanSupplier holdsWrites;

    StreamSink(Replication replication, BooleanSupplier holdsWrites) {
        this.replication = replication;
        this.holdsWrites = holdsWrites;
    }

    @Override
    public boolean isListening() {
        return replication.recordsWrites();
    }

    /**
     * Hellos still come in while writes are held. In the stream, they would give the replicas of a handover different
     * offsets.
     */
    @Override
    public boolean carriesMessages() {
        return !holdsWrites.getAsBoolean();
    }

    @Override
    public void append(int database, Bytes command) {
        replication.append(database, command);
    }

    @Override
    public void beforeFieldExpiry(boolean isReplayed) {
        try {
            replication.fieldExpiry().beforeUse(isReplayed);
        } catch (RefusedException refusal) {
            throw new CommandException(requireNonNull(refusal.getMessage()));
        }
    }

    @Override
    public void flush(long round) {
        if (replication.recordsWrites()) {
            replication.flush();
        }
    }
}
