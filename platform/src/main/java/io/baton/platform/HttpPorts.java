package io.baton.platform;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An HTTP/1.1 server, with a bound on all that a peer can make it hold. Used from the loop. */
public interface HttpPorts {
    /** A whole request. The path is as it was sent, and headers have their names in lower case. */
    record Request(
            String method,
            String path,
            Map<String, String> parameters,
            Map<String, String> headers,
            String body,
            Address remote) {}

    /** A whole response. */
    record Response(int status, Map<String, String> headers, Bytes body) {}

    /** What is served. */
    interface Site {
        boolean isServedAt(Address local);

        /** For a connection that is being accepted; null for plain HTTP. */
        @Nullable
        Tls tls();

        /** Responds once, now or later. */
        void serve(Request request, Consumer<Response> respond);
    }

    /** Binds an IP address and port. Completes on the loop, or fails with what {@link Network#listen} would throw. */
    CompletableFuture<Void> open(Address address);

    /** Closes the ports and their connections. Completes on the loop. */
    CompletableFuture<Void> closeAll();
}
