package io.baton.server.tracking;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One client's choices in {@code CLIENT TRACKING}. */
final class TrackedClient {
    /** Which keys the client hears of. */
    enum Mode {
        /** Those that it has read. */
        DEFAULT,
        OPTIN,
        OPTOUT,
        /** All that have one of its prefixes. */
        BCAST
    }

    final Client client;
    final Mode mode;
    final Set<Bytes> prefixes = new TreeSet<>();

    /** The id of the client that gets the messages instead, or 0. */
    long redirect;

    boolean ignoresOwnWrites;

    /** Set by {@code CLIENT CACHING} for the next command or transaction: the opposite of the mode's default. */
    boolean makesException;

    /** The keys that its running script declared. Any read of that script counts as a read of them all. */
    List<Bytes> scriptKeys = List.of();

    TrackedClient(Client client, Mode mode) {
        this.client = client;
        this.mode = mode;
    }

    boolean remembersReads() {
        return mode == Mode.DEFAULT
                || (mode == Mode.OPTIN && makesException)
                || (mode == Mode.OPTOUT && !makesException);
    }
}
