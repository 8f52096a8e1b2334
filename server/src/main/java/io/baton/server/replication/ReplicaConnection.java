package io.baton.server.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.replication.Replication;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands a client's link to replication once it is a replica. It stays in {@code CLIENT LIST} until either side closes.
 */
final class ReplicaConnection implements Link, Link.Listener {
    private final Client client;
    private final Clock clock;
    private final Link link;
    private final Bytes unreadInput;
    private @Nullable Listener listener;

    private ReplicaConnection(Client client, Clock clock) {
        this.client = client;
        this.clock = clock;
        Client.Handover handover = client.handOver(this::onKilled);
        link = handover.link();
        unreadInput = handover.unreadInput();
    }

    /** Takes the client's link and gives it to {@code serve}, which must listen to it. */
    static void takeOver(Client client, Clock clock, Replication replication, Consumer<Link> serve) {
        var connection = new ReplicaConnection(client, clock);
        client.set(ClientFlag.REPLICA, true);
        client.profile().otherOutputBytes =
                () -> Math.max(0, replication.pendingBytes(connection) - connection.unsentBytes());
        connection.link.listen(connection);
        serve.accept(connection);
        connection.flush();
        if (!connection.unreadInput.isEmpty()) {
            connection.onData(connection.unreadInput);
        }
    }

    @Override
    public void listen(Listener newListener) {
        listener = newListener;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        link.write(source, offset, length);
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        link.write(source, offset, length);
    }

    @Override
    public void flush() {
        link.flush();
    }

    @Override
    public long unsentBytes() {
        return link.unsentBytes();
    }

    @Override
    public void pauseReading() {
        link.pauseReading();
    }

    @Override
    public void resumeReading() {
        link.resumeReading();
    }

    @Override
    public void close() {
        link.close();
        client.close();
    }

    @Override
    public void closeWhenSent() {
        link.closeWhenSent();
        client.close();
    }

    @Override
    public Address localAddress() {
        return link.localAddress();
    }

    @Override
    public Address remoteAddress() {
        return link.remoteAddress();
    }

    @Override
    public void onData(Bytes data) {
        client.profile().lastActiveMillis = clock.monotonicMillis();
        client.profile().lastCommand = "replconf";
        requireNonNull(listener).onData(data);
    }

    @Override
    public void onDrained() {
        requireNonNull(listener).onDrained();
    }

    @Override
    public void onClosed(String reason) {
        client.close();
        requireNonNull(listener).onClosed(reason);
    }

    private void onKilled() {
        link.close();
        onClosed("killed");
    }
}
