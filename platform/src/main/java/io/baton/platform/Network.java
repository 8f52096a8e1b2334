package io.baton.platform;

import io.baton.protocol.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's sockets: it dials, listens, looks up names and serves HTTP. Used from the loop. */
public interface Network extends Dialer {
    /** Gives {@link #dial} its settings, which are asked for at each connection. At first they are the plain ones. */
    void dialWith(Supplier<DialSettings> settings);

    /** A dialer with settings of its own. */
    Dialer dialer(DialSettings settings);

    /**
     * Holds a conversation beside the loop, so that a busy loop does not make it time out, and so that the loop may
     * wait for it. It must touch none of the node's state. The result completes on any thread.
     */
    <T> CompletableFuture<T> converse(DialSettings settings, Conversation<T> conversation);

    /** The host's IP addresses, spelled as links report them. Blocks, and any thread may call it. */
    List<String> resolveNow(String host) throws IOException;

    /**
     * Binds an IP address and port. A TLS port uses what {@link #acceptWith} last gave.
     *
     * @throws AddressInUseException if the port is taken
     */
    Port listen(Address address, int backlog, boolean usesTls, Consumer<Link> acceptor) throws IOException;

    /** Makes a Unix socket. Both ends of its links have the file as their host. */
    Port listen(Path file, int backlog, Consumer<Link> acceptor) throws IOException;

    /** An HTTP server with no port open yet. */
    HttpPorts serveHttp(HttpSite site);

    /**
     * Serves one HTTP request to itself at the address, beside the loop. That shows whether the address can be bound,
     * and loads the code that would otherwise stall the loop. Blocks, and any thread may call it.
     */
    void rehearseHttp(Address address) throws IOException;

    /** Reads the certificates and keys. Blocks, and any thread may call it. */
    Tls loadTls(TlsSettings settings) throws IOException, GeneralSecurityException;

    /** Sets the TLS of the links that TLS ports accept from now on. */
    void acceptWith(@Nullable Tls tls);

    /** For links that are opened from now on; see {@code tcp-keepalive}. */
    void keepAlive(int seconds);

    /** Deals the links that are accepted from now on to so many further threads; see {@link RequestListener}. */
    void startIoThreads(int count);

    /** The name of the system's readiness mechanism in use, such as {@code epoll}. */
    String multiplexer();

    /** An exchange with other servers that ends, within a time that it bounds itself, in one result. */
    interface Conversation<T> {
        void begin(Clock clock, Dialer dialer, Consumer<T> onResult);
    }
}
