package io.baton.server;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.platform.disk.SettingsFile;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.log.LogOptions;
import io.baton.server.node.Node;
import io.baton.server.process.ParentProcess;
import io.baton.server.sentinel.SentinelStateFile;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** {@code --check}: goes through a start up to the opening of ports. It writes nothing, so a running node is safe. */
final class ConfigCheck {
    private ConfigCheck() {}

    /** Throws a {@link ConfigException} for the first thing that would stop the start. */
    static void run(NodeConfiguration configuration, Platform platform) {
        Config config = configuration.config();
        LogOptions.check(config, platform.disk());
        if (config.get(ClientOptions.PORT) == 0
                && config.get(TlsOptions.PORT) == 0
                && config.get(ClientOptions.UNIX_SOCKET).isEmpty()) {
            throw config.errorAt(ClientOptions.PORT, "Configured to not listen anywhere.");
        }
        SentinelStateFile stateFile = configuration.stateFile();
        if (stateFile != null) {
            requireWritable(platform.disk(), stateFile.path());
        }
        readUsersAndCertificates(configuration, platform);
    }

    private static void requireWritable(Disk disk, Path file) {
        Path folder = file.getParent();
        if (folder != null
                && !disk.isSymbolicLink(file)
                && !disk.isWritable(folder)
                && !SettingsFile.mayRewrite(disk, file)) {
            throw new ConfigException("The sentinel could not save its state in " + file
                    + ", because that folder is missing or not writable for this user.");
        }
    }

    private static void readUsersAndCertificates(NodeConfiguration configuration, Platform platform) {
        EventLoop loop = platform.loop();
        try {
            platform.workers()
                    .await(CompletableFuture.supplyAsync(() -> configuration.build(platform, ParentProcess.NONE), loop)
                            .thenComposeAsync(Node::check, loop));
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof ConfigException mistake ? mistake : failure;
        }
    }
}
