package io.baton.server.ports;

import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps {@code maxclients} within the process's limit on open files, which the JVM has raised as far as it may. */
public final class OpenFileLimit {
    private static final Logger LOG = LoggerFactory.getLogger(OpenFileLimit.class);
    /** For data files, links to other nodes, and the JVM's own. */
    private static final long RESERVED_FILES = 64;

    private OpenFileLimit() {}

    public static void enforce(Config config, long limit) {
        long room = Math.max(1, limit - RESERVED_FILES);
        if (config.get(ClientOptions.MAXCLIENTS) > room) {
            config.set(ClientOptions.MAXCLIENTS, room);
            LOG.warn(
                    "Current maximum open files is {}. maxclients has been reduced to {} to compensate for low ulimit."
                            + " If you need higher maxclients increase 'ulimit -n'.",
                    limit,
                    room);
        }
        config.onChange(ClientOptions.MAXCLIENTS, () -> {
            if (config.get(ClientOptions.MAXCLIENTS) > room) {
                throw new ConfigException(
                        "The operating system is not able to handle the specified number of clients, try with " + room);
            }
        });
    }
}
