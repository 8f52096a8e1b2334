package io.baton.testkit;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A link across which nothing passes during a partition, not even a close. As with TCP, all of it arrives afterwards,
 * in order. The writer bounds what waits to go out, and reading stops when input begins to wait.
 */
final class PartitionedLink implements Link, Link.Listener {
    private final Link socket;
    private final BooleanSupplier isCut;
    private final Consumer<PartitionedLink> onGone;
    private final ArrayDeque<Runnable> outgoing = new ArrayDeque<>();
    private final ArrayDeque<Runnable> incoming = new ArrayDeque<>();
    private @Nullable Listener listener;
    private long heldBytes;
    private boolean readerPaused;
    private boolean closed;

    PartitionedLink(Link socket, BooleanSupplier isCut, Consumer<PartitionedLink> onGone) {
        this.socket = socket;
        this.isCut = isCut;
        this.onGone = onGone;
        socket.listen(this);
    }

    /** Passes on what was held up, if the partition has healed. */
    void catchUp() {
        if (isCut.getAsBoolean()) {
            return;
        }
        boolean heldOutput = heldBytes > 0;
        heldBytes = 0;
        runAll(outgoing);
        runAll(incoming);
        updateReading();
        if (heldOutput && socket.unsentBytes() == 0) {
            onDrained();
        }
    }

    /** Closes the socket now, whatever is held up. */
    void drop() {
        markClosed();
        socket.close();
        onGone.accept(this);
    }

    @Override
    public void listen(Listener newListener) {
        listener = closed ? null : newListener;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        if (closed) {
            return;
        }
        if (isOpenFor(outgoing)) {
            socket.write(source, offset, length);
        } else {
            Bytes copy = Bytes.wrap(source, offset, length).copy();
            heldBytes += length;
            outgoing.add(() -> socket.write(copy));
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        byte[] bytes = new byte[length];
        source.get(offset, bytes);
        write(bytes, 0, length);
    }

    @Override
    public void flush() {
        if (!closed) {
            pass(outgoing, socket::flush);
        }
    }

    @Override
    public long unsentBytes() {
        return heldBytes + socket.unsentBytes();
    }

    @Override
    public void pauseReading() {
        readerPaused = true;
        updateReading();
    }

    @Override
    public void resumeReading() {
        readerPaused = false;
        updateReading();
    }

    @Override
    public void close() {
        markClosed();
        outgoing.clear();
        pass(outgoing, this::drop);
    }

    @Override
    public void closeWhenSent() {
        markClosed();
        pass(outgoing, () -> {
            socket.closeWhenSent();
            onGone.accept(this);
        });
    }

    @Override
    public Address localAddress() {
        return socket.localAddress();
    }

    @Override
    public Address remoteAddress() {
        return socket.remoteAddress();
    }

    @Override
    public void onData(Bytes data) {
        Bytes kept = data.copy();
        tell(reader -> reader.onData(kept));
        updateReading();
    }

    @Override
    public void onDrained() {
        if (heldBytes == 0) {
            tell(Listener::onDrained);
        }
    }

    @Override
    public boolean onEndOfInput() {
        tell(reader -> {
            if (!reader.onEndOfInput()) {
                drop();
                reader.onClosed("Connection closed by peer");
            }
        });
        return true;
    }

    @Override
    public void onClosed(String reason) {
        tell(reader -> {
            drop();
            reader.onClosed(reason);
        });
    }

    private void tell(Consumer<Listener> news) {
        pass(incoming, () -> {
            if (listener != null) {
                news.accept(listener);
            }
        });
    }

    private void pass(ArrayDeque<Runnable> direction, Runnable step) {
        if (isOpenFor(direction)) {
            step.run();
        } else {
            direction.add(step);
        }
    }

    private boolean isOpenFor(ArrayDeque<Runnable> direction) {
        return direction.isEmpty() && !isCut.getAsBoolean();
    }

    private void updateReading() {
        if (readerPaused || !incoming.isEmpty()) {
            socket.pauseReading();
        } else {
            socket.resumeReading();
        }
    }

    private void markClosed() {
        closed = true;
        listener = null;
    }

    private static void runAll(ArrayDeque<Runnable> direction) {
        while (!direction.isEmpty()) {
            direction.remove().run();
        }
    }
}
