package io.baton.server;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.platform.disk.SettingsFile;
import io.baton.server.aof.DataSurvey;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.CommandLine;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.log.LogOptions;
import io.baton.server.node.Node;
import io.baton.server.process.ParentProcess;
import io.baton.server.sentinel.SentinelStateFile;
import io.baton.store.keyspace.Keyspace;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** {@code --check}: goes through a start up to the opening of ports, and reads the data that it would load. It writes nothing, so a running node is safe. */
final class ConfigCheck {
    private static final int MAX_LISTED = 1000;

    private final Platform platform;
    private final List<String> findings = new ArrayList<>();
    private long unlisted;

    private ConfigCheck(Platform platform) {
        this.platform = platform;
    }

    /** Throws a {@link ConfigException} that lists all that would stop the start. */
    static void run(CommandLine arguments, InputStream standardInput, Platform platform) {
        var check = new ConfigCheck(platform);
        check.attempt(
                () -> check.inspect(NodeConfiguration.read(arguments, standardInput, platform.disk(), check::note)));
        if (!check.findings.isEmpty()) {
            throw new ConfigException(String.join("\n", check.findings)
                    + (check.unlisted == 0 ? "" : "\nAnd " + check.unlisted + " more."));
        }
    }

    private void inspect(NodeConfiguration configuration) {
        Config config = configuration.config();
        attempt(() -> LogOptions.check(config, platform.disk()));
        if (config.get(ClientOptions.PORT) == 0
                && config.get(TlsOptions.PORT) == 0
                && config.get(ClientOptions.UNIX_SOCKET).isEmpty()) {
            note(config.errorAt(ClientOptions.PORT, "Configured to not listen anywhere."));
        }
        SentinelStateFile stateFile = configuration.stateFile();
        if (stateFile != null) {
            attempt(() -> requireWritable(platform.disk(), stateFile.path()));
        }
        EventLoop loop = platform.loop();
        Node node = await(CompletableFuture.supplyAsync(() -> configuration.build(platform, ParentProcess.NONE), loop));
        attempt(() -> await(CompletableFuture.completedFuture(node).thenComposeAsync(Node::check, loop)));
        if (stateFile == null) {
            Keyspace scratch = configuration.newKeyspace(platform);
            new DataSurvey(config, platform, scratch, node.commands().table(), this::note).run();
            scratch.close();
        }
    }

    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (ConfigException mistake) {
            note(mistake);
        }
    }

    private void note(ConfigException mistake) {
        note(requireNonNull(mistake.getMessage()));
    }

    private void note(String finding) {
        if (findings.size() < MAX_LISTED) {
            findings.add(finding);
        } else {
            unlisted++;
        }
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

    private <T> T await(CompletableFuture<T> work) {
        try {
            return platform.workers().await(work);
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof ConfigException mistake ? mistake : failure;
        }
    }
}
