package io.baton.protocol;

import org.jspecify.annotations.Nullable;

/** A host, by name or IP address, and a port. */
public record Address(String host, int port) {
    // A record's own methods are generated at their first use, which would hold up the start and the first failover.
    @Override
    public boolean equals(@Nullable Object object) {
        return object instanceof Address other && port == other.port && host.equals(other.host);
    }

    @Override
    public int hashCode() {
        return 31 * host.hashCode() + port;
    }

    @Override
    public String toString() {
        return host.indexOf(':') >= 0 ? "[" + host + "]:" + port : host + ":" + port;
    }
}
