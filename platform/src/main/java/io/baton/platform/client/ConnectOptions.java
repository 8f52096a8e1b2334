package io.baton.platform.client;

import java.util.List;
import java.util.stream.Stream;

/**
 * The limits of a {@link RespClient}, and how it logs in.
 *
 * @param maxPendingCommands the link is given up when one more is sent
 * @param idleTimeoutMillis the link is given up when a reply is due and no bytes move for this long; 0 for never
 * @param login the command that is sent before all others; empty for none
 */
public record ConnectOptions(
        long dialTimeoutMillis, int maxReplyBytes, int maxPendingCommands, long idleTimeoutMillis, List<String> login) {
    private static final int DEFAULT_MAX_PENDING_COMMANDS = 1000;

    public static ConnectOptions of(long dialTimeoutMillis, int maxReplyBytes) {
        return new ConnectOptions(dialTimeoutMillis, maxReplyBytes, DEFAULT_MAX_PENDING_COMMANDS, 0, List.of());
    }

    public ConnectOptions withMaxPendingCommands(int count) {
        return new ConnectOptions(dialTimeoutMillis, maxReplyBytes, count, idleTimeoutMillis, login);
    }

    public ConnectOptions withIdleTimeoutMillis(long millis) {
        return new ConnectOptions(dialTimeoutMillis, maxReplyBytes, maxPendingCommands, millis, login);
    }

    /** The credentials are a password, a user and a password, or nothing. */
    public ConnectOptions withAuth(List<String> credentials) {
        return withAuth("AUTH", credentials);
    }

    /** For a server on which {@code AUTH} has been renamed. */
    public ConnectOptions withAuth(String commandName, List<String> credentials) {
        List<String> command = credentials.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(commandName), credentials.stream()).toList();
        return new ConnectOptions(dialTimeoutMillis, maxReplyBytes, maxPendingCommands, idleTimeoutMillis, command);
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return "ConnectOptions[dialTimeoutMillis=" + dialTimeoutMillis + "]";
    }
}
