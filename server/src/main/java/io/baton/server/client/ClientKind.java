package io.baton.server.client;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The classes of client that {@code CLIENT KILL} and the output limits tell apart. */
public enum ClientKind {
    NORMAL,
    PUBSUB,
    REPLICA,
    MASTER;

    public static @Nullable ClientKind named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "normal" -> NORMAL;
            case "pubsub" -> PUBSUB;
            case "replica", "slave" -> REPLICA;
            case "master", "primary" -> MASTER;
            default -> null;
        };
    }
}
