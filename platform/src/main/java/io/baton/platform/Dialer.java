package io.baton.platform;

import io.baton.protocol.Address;
import java.util.List;
import java.util.function.Consumer;

/** Opens links, and looks up names without holding up the caller's thread. */
public interface Dialer {
    /** Looks up the host's name anew, if it has one. Exactly one of the listener's methods is called, unless cancelled. */
    Cancellable dial(Address address, long timeoutMillis, Listener listener);

    /** Answers with the host's IP addresses, or with none if it cannot be found. */
    Cancellable resolve(String host, Consumer<List<String>> answer);

    /** The outcome of dialing. */
    interface Listener {
        void onConnected(Link link);

        void onFailed(Failure failure, String reason);
    }

    /** Why no link came about. */
    enum Failure {
        /** The host is there and nothing listens on the port. */
        REFUSED,
        UNRESOLVED,
        TIMED_OUT,
        OTHER
    }
}
