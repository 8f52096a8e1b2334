package io.baton.platform.sim;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/** One end of a simulated connection. Bytes arrive in order, late, and split at random. */
public final class SimulatedLink implements Link {
    /** What the two kernels buffer; more than this counts as unsent. Small, so that small tests meet backpressure. */
    private static final int SOCKET_BUFFER_BYTES = 4096;

    private final SimulatedNetwork network;
    private final SimulatedProcess owner;
    private final Address address;
    private final ByteArrayOutputStream unflushed = new ByteArrayOutputStream();
    private final ArrayDeque<Bytes> inFlight = new ArrayDeque<>();
    private SimulatedLink peer;
    private Listener listener;
    private long inFlightBytes;
    private long bytesUntilBreak = Long.MAX_VALUE;
    private boolean pumping;
    private boolean paused;
    private boolean awaitingDrain;
    private boolean closed;
    private boolean silent;

    SimulatedLink(SimulatedNetwork network, SimulatedProcess owner, Address address) {
        this.network = network;
        this.owner = owner;
        this.address = address;
        network.openLinks().add(this);
    }

    public SimulatedProcess owner() {
        return owner;
    }

    /** Resets the connection, for both ends, once this end has delivered so many more bytes. */
    public void breakAfter(long bytes) {
        bytesUntilBreak = bytes;
        pump();
    }

    /** Drops all that either end sends from now on, a close too, as when a firewall has forgotten the connection. */
    public void goSilent() {
        silent = true;
        peer.silent = true;
    }

    @Override
    public void listen(Listener newListener) {
        listener = newListener;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        if (!closed) {
            unflushed.write(source, offset, length);
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        byte[] copy = new byte[length];
        source.get(offset, copy);
        write(copy, 0, length);
    }

    @Override
    public void flush() {
        if (!closed && unflushed.size() > 0) {
            Bytes data = network.passTaps(this, Bytes.wrap(unflushed.toByteArray()));
            inFlight.add(data);
            inFlightBytes += data.length();
            unflushed.reset();
            awaitingDrain = unsentBytes() > 0;
            pump();
        }
    }

    @Override
    public long unsentBytes() {
        return unflushed.size() + Math.max(0, inFlightBytes - SOCKET_BUFFER_BYTES);
    }

    @Override
    public void pauseReading() {
        paused = true;
    }

    @Override
    public void resumeReading() {
        paused = false;
        peer.pump();
    }

    @Override
    public void close() {
        bytesUntilBreak = Math.min(bytesUntilBreak, SOCKET_BUFFER_BYTES);
        unflushed.reset();
        closeWhenSent();
    }

    @Override
    public void closeWhenSent() {
        flush();
        closed = true;
        pump();
    }

    @Override
    public Address localAddress() {
        return address;
    }

    @Override
    public Address remoteAddress() {
        return peer.address;
    }

    void connectTo(SimulatedLink other) {
        peer = other;
        other.peer = this;
    }

    void pump() {
        if (!pumping) {
            pumping = true;
            network.after(network.delayMillis(), () -> {
                if (peer.closed) {
                    deliver();
                } else {
                    peer.owner.run(this::deliver);
                }
                pumping &= peer.owner.isAlive();
            });
        }
    }

    private void deliver() {
        pumping = false;
        if (peer.closed) {
            if (closed) {
                network.openLinks().remove(this);
                network.openLinks().remove(peer);
            }
            return;
        }
        if (silent || peer.paused || !network.reaches(owner.host(), peer.owner.host())) {
            return;
        }
        for (int left = inFlight.size(); left > 0 && bytesUntilBreak > 0 && !peer.paused && !peer.closed; left--) {
            peer.listener.onData(takePiece());
        }
        if (bytesUntilBreak == 0 || (closed && inFlight.isEmpty())) {
            peer.lose();
            owner.run(this::lose);
            return;
        }
        if (awaitingDrain && inFlightBytes <= SOCKET_BUFFER_BYTES) {
            awaitingDrain = false;
            owner.run(() -> {
                if (!closed) {
                    listener.onDrained();
                }
            });
        }
        if (!inFlight.isEmpty()) {
            pump();
        }
    }

    private Bytes takePiece() {
        Bytes first = inFlight.remove();
        int wanted = network.random().nextInt(4) == 0 ? 1 + network.random().nextInt(first.length()) : first.length();
        int length = (int) Math.min(wanted, bytesUntilBreak);
        if (length < first.length()) {
            inFlight.addFirst(first.slice(length, first.length()));
        }
        inFlightBytes -= length;
        bytesUntilBreak -= length;
        return first.slice(0, length);
    }

    private void lose() {
        network.openLinks().remove(this);
        if (!closed) {
            closed = true;
            inFlight.clear();
            listener.onClosed("Connection reset by peer");
        }
    }
}
