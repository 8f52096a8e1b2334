package io.baton.server.harness;

import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.io.EOFException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.time.Duration;

/** A test's connection to a simulated node. Waiting for a reply runs the simulation. */
public final class SimulatedConnection extends RespConversation {
    private final SimulatedNetwork network;
    private final StringBuilder received = new StringBuilder();
    private Duration timeout = SimulatedNodes.PATIENCE;
    private Link link;
    private String endReason;
    private int position;

    SimulatedConnection(SimulatedNetwork network, String fromHost, Address node) {
        this.network = network;
        network.start(fromHost).dial(node, timeout.toMillis() / 2, new LinkEvents());
        network.runUntil(() -> link != null || endReason != null, timeout);
        if (link == null) {
            throw new UncheckedIOException(new ConnectException(endReason));
        }
    }

    /** How much simulated time a wait may take. */
    public SimulatedConnection timeout(Duration limit) {
        timeout = limit;
        return this;
    }

    /** Whether anything has arrived that was not read yet. It lets no time pass. */
    public boolean hasUnreadInput() {
        return position < received.length();
    }

    @Override
    public void sendRaw(String bytes) {
        link.write(Bytes.of(bytes));
        link.flush();
    }

    @Override
    public boolean isClosedByServer() {
        if (!hasUnreadInput()) {
            received.setLength(0);
            position = 0;
        }
        if (!network.runUntil(() -> hasUnreadInput() || endReason != null, timeout)) {
            throw new UncheckedIOException(new SocketTimeoutException("No reply in " + timeout));
        }
        return !hasUnreadInput();
    }

    @Override
    public void close() {
        link.closeWhenSent();
    }

    @Override
    protected int readByte() {
        if (!hasUnreadInput() && isClosedByServer()) {
            throw new UncheckedIOException(new EOFException("The server closed the connection"));
        }
        return received.charAt(position++);
    }

    private final class LinkEvents implements Dialer.Listener, Link.Listener {
        @Override
        public void onConnected(Link opened) {
            link = opened;
            opened.listen(this);
        }

        @Override
        public void onFailed(Dialer.Failure failure, String reason) {
            endReason = reason;
        }

        @Override
        public void onData(Bytes data) {
            received.append(data);
        }

        @Override
        public void onClosed(String reason) {
            endReason = reason;
        }
    }
}
