package io.baton.server;

import io.baton.platform.vertx.VertxLoop;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.log.Logging;
import io.baton.server.node.Node;
import io.baton.server.sentinel.SentinelStateFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.UnaryOperator;

/** {@code --check}: goes through a start up to the opening of ports. It writes nothing, so a running node is safe. */
final class ConfigCheck {
    private ConfigCheck() {}

    /** Throws a {@link ConfigException} for the first thing that would stop the start. */
    static void run(NodeConfiguration configuration) {
        Config config = configuration.config();
        Logging.check(config);
        if (config.get(ClientOptions.PORT) == 0
                && config.get(TlsOptions.PORT) == 0
                && config.get(ClientOptions.UNIX_SOCKET).isEmpty()) {
            throw config.errorAt(ClientOptions.PORT, "Configured to not listen anywhere.");
        }
        SentinelStateFile stateFile = configuration.stateFile();
        if (stateFile != null) {
            requireReplaceable(stateFile.path());
        }
        readUsersAndCertificates(configuration);
    }

    private static void requireReplaceable(Path file) {
        Path folder = file.getParent();
        if (folder != null && !Files.isSymbolicLink(file) && !Files.isWritable(folder)) {
            throw new ConfigException("The sentinel could not save its state in " + file
                    + ", because that folder is missing or not writable for this user.");
        }
    }

    private static void readUsersAndCertificates(NodeConfiguration configuration) {
        var loop = new VertxLoop();
        try {
            CompletableFuture.supplyAsync(() -> configuration.build(loop, UnaryOperator.identity()), loop)
                    .thenComposeAsync(Node::check, loop)
                    .join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof ConfigException mistake ? mistake : failure;
        }
    }
}
