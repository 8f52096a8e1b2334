package io.baton.platform;

import io.baton.protocol.Address;
import java.util.concurrent.CompletableFuture;

/** An HTTP/1.1 server, with a bound on all that a peer can make it hold. Used from the loop. */
public interface HttpPorts {

    /** Binds an IP address and port. Completes on the loop, or fails with what {@link Network#listen} would throw. */
    CompletableFuture<Void> open(Address address);

    /** Closes the ports and their connections. Completes on the loop. */
    CompletableFuture<Void> closeAll();
}
