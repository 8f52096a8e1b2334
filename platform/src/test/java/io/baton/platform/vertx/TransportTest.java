package io.baton.platform.vertx;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.platform.AddressInUseException;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Port;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TransportTest {
    private static final String HOST = "127.0.0.1";
    private static final int MORE_THAN_SOCKETS_BUFFER = 32 << 20;

    private final VertxLoop loop = new VertxLoop(new CompletableFuture<>());
    private final SocketNetwork transport = new SocketNetwork(loop);
    private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();
    private final Recorder recorder = new Recorder();

    private final class Recorder implements Link.Listener, Dialer.Listener {
        volatile boolean outlastsInput;

        @Override
        public boolean onEndOfInput() {
            return outlastsInput && events.add("end of input");
        }

        @Override
        public void onConnected(Link link) {
            link.listen(this);
            events.add(link);
        }

        @Override
        public void onFailed(Dialer.Failure failure, String reason) {
            events.add(failure);
        }

        @Override
        public void onData(Bytes data) {
            events.add(data.toString());
        }

        @Override
        public void onDrained() {
            events.add("drained");
        }

        @Override
        public void onClosed(String reason) {
            events.add("closed");
        }
    }

    @AfterEach
    void closeLoop() {
        loop.close().join();
    }

    @Test
    void slowReaderLeavesBytesUnsentUntilItCatchesUp() throws Exception {
        byte[] payload = payload();
        try (Socket peer = connectPeer()) {
            Link link = (Link) nextEvent();
            long unsent = onLoop(() -> {
                link.write(payload, 0, 1000);
                link.write(ByteBuffer.wrap(payload), 1000, payload.length - 1000);
                link.flush();
                return link.unsentBytes();
            });

            assertThat(unsent).isPositive();
            assertThat(Arrays.mismatch(peer.getInputStream().readNBytes(payload.length), payload))
                    .isEqualTo(-1);
            assertThat(nextEvent()).isEqualTo("drained");
            assertThat(onLoop(link::unsentBytes)).isZero();
        }
        assertThat(nextEvent()).isEqualTo("closed");
    }

    @Test
    void closeWhenSentDeliversEverythingFirst() throws Exception {
        byte[] payload = payload();
        try (Socket peer = connectPeer()) {
            Link link = (Link) nextEvent();
            loop.execute(() -> {
                link.write(Bytes.wrap(payload));
                link.closeWhenSent();
            });

            assertThat(Arrays.mismatch(peer.getInputStream().readAllBytes(), payload))
                    .isEqualTo(-1);
            assertThat(onLoop(events::size)).isZero();
        }
    }

    @Test
    void aPeerThatHasStoppedSendingGetsEachLaterWrite() throws Exception {
        byte[] payload = payload();
        try (Socket peer = connectPeer()) {
            Link link = (Link) nextEvent();
            recorder.outlastsInput = true;
            peer.shutdownOutput();
            assertThat(nextEvent()).isEqualTo("end of input");

            for (int round = 0; round < 2; round++) {
                loop.execute(() -> {
                    link.write(Bytes.wrap(payload));
                    link.flush();
                });
                assertThat(Arrays.mismatch(peer.getInputStream().readNBytes(payload.length), payload))
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void pausedLinkHearsNothingUntilItResumes() throws Exception {
        try (Socket peer = connectPeer()) {
            Link link = (Link) nextEvent();
            loop.execute(link::pauseReading);
            awaitTurnOfLoop();

            peer.getOutputStream().write('x');
            awaitTurnOfLoop();
            assertThat(events).isEmpty();

            loop.execute(link::resumeReading);
            assertThat(nextEvent()).isEqualTo("x");
        }
    }

    @Test
    void dialsByNameAndHearsAPeerThatSpeaksFirst() throws Exception {
        try (var server = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            onLoop(() -> transport.dial(new Address("localhost", server.getLocalPort()), 30_000, recorder));
            try (Socket peer = server.accept()) {
                peer.getOutputStream().write('x');

                assertThat(((Link) nextEvent()).remoteAddress()).isEqualTo(new Address(HOST, server.getLocalPort()));
                assertThat(nextEvent()).isEqualTo("x");
            }
        }
    }

    @Test
    void portWithoutAListenerRefuses() throws Exception {
        try (var holder = new Socket()) {
            holder.bind(new InetSocketAddress(HOST, 0));

            onLoop(() -> transport.dial(new Address(HOST, holder.getLocalPort()), 30_000, recorder));

            assertThat(nextEvent()).isEqualTo(Dialer.Failure.REFUSED);
        }
    }

    @Test
    void aConversationEndsWhileTheLoopIsBlocked() throws Exception {
        try (var server = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            var address = new Address(HOST, server.getLocalPort());
            Network.Conversation<Object> dialing =
                    (clock, dialer, onResult) -> dialer.dial(address, 30_000, new Dialer.Listener() {
                        @Override
                        public void onConnected(Link link) {
                            link.close();
                            onResult.accept(link.remoteAddress());
                        }

                        @Override
                        public void onFailed(Dialer.Failure failure, String reason) {
                            onResult.accept(failure);
                        }
                    });

            assertThat(onLoop(() ->
                            transport.converse(DialSettings.PLAIN, dialing).join()))
                    .isEqualTo(address);
        }
    }

    @Test
    void busyPortFailsToBind() throws IOException {
        try (var holder = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            assertThatThrownBy(listen(holder.getLocalPort())::join)
                    .hasMessageContaining("in use")
                    .cause()
                    .hasCauseInstanceOf(AddressInUseException.class);
        }
    }

    private static byte[] payload() {
        byte[] payload = new byte[MORE_THAN_SOCKETS_BUFFER];
        new SplittableRandom(1).nextBytes(payload);
        return payload;
    }

    private CompletableFuture<Port> listen(int port) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return transport.listen(new Address(HOST, port), 8, false, recorder::onConnected);
                    } catch (IOException failure) {
                        throw new UncheckedIOException(failure);
                    }
                },
                loop);
    }

    private Socket connectPeer() throws IOException {
        var peer = new Socket(HOST, listen(0).join().number());
        peer.setSoTimeout(30_000);
        return peer;
    }

    private void awaitTurnOfLoop() {
        var fired = new CompletableFuture<Boolean>();
        onLoop(() -> loop.schedule(20, () -> fired.complete(true)));
        fired.join();
    }

    private Object nextEvent() throws InterruptedException {
        return requireNonNull(events.poll(30, TimeUnit.SECONDS), "Nothing happened");
    }

    private <T> T onLoop(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, loop).join();
    }
}
