package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the snapshot in what a master sends. It comes after a line that gives its length ({@code $123}) or the forty
 * bytes that will follow it ({@code $EOF:<mark>}).
 */
final class SnapshotFrame {
    private static final int MARK_LENGTH = 40;
    private static final String MARK_PREFIX = "$EOF:";

    private final long sizeBytes;
    private final Bytes mark;

    /** The latest bytes, held back because they may be the mark. */
    private Bytes tail = Bytes.EMPTY;

    private long receivedBytes;

    private SnapshotFrame(long sizeBytes, Bytes mark) {
        this.sizeBytes = sizeBytes;
        this.mark = mark;
    }

    /** Returns null if the line announces no snapshot. */
    static @Nullable SnapshotFrame announcedBy(String line) {
        if (line.startsWith(MARK_PREFIX) && line.length() == MARK_PREFIX.length() + MARK_LENGTH) {
            return new SnapshotFrame(-1, Bytes.of(line.substring(MARK_PREFIX.length())));
        }
        long size = line.startsWith("$") ? Decimal.parse(Bytes.of(line.substring(1))) : -1;
        return size > 0 ? new SnapshotFrame(size, Bytes.EMPTY) : null;
    }

    /** -1 if the snapshot ends with a mark. */
    long sizeBytes() {
        return sizeBytes;
    }

    long receivedBytes() {
        return receivedBytes;
    }

    boolean isComplete() {
        return sizeBytes < 0 ? tail.equals(mark) : receivedBytes == sizeBytes;
    }

    /** Passes on the snapshot's part of the data, and returns the rest, which begins the stream. */
    Bytes unwrap(Bytes data, Consumer<Bytes> snapshot) {
        if (sizeBytes >= 0) {
            int count = (int) Math.min(data.length(), sizeBytes - receivedBytes);
            receivedBytes += count;
            snapshot.accept(data.slice(0, count));
            return data.slice(count, data.length());
        }
        receivedBytes += data.length();
        int released = Math.max(0, tail.length() + data.length() - MARK_LENGTH);
        int fromTail = Math.min(released, tail.length());
        int fromData = released - fromTail;
        snapshot.accept(tail.slice(0, fromTail));
        snapshot.accept(data.slice(0, fromData));
        tail = Bytes.of(tail.slice(fromTail, tail.length()).toString() + data.slice(fromData, data.length()));
        return Bytes.EMPTY;
    }
}
