package io.baton.server.node;

import io.baton.server.command.Compatibility;
import java.util.HexFormat;
import java.util.Objects;
import java.util.random.RandomGenerator;

/** Says which mode a node runs in and which Redis it is like, and holds the id that is new at each start. */
public record RunIdentity(boolean isSentinel, String runId, Compatibility compatibility) {

    public static RunIdentity create(boolean isSentinel, RandomGenerator random, Compatibility compatibility) {
        return new RunIdentity(isSentinel, randomId(random), compatibility);
    }

    /** Forty hexadecimal digits. */
    public static String randomId(RandomGenerator random) {
        byte[] bytes = new byte[20];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    public static String batonVersion() {
        return Objects.requireNonNullElse(RunIdentity.class.getPackage().getImplementationVersion(), "unreleased");
    }

    public String mode() {
        return isSentinel ? "sentinel" : "standalone";
    }
}
