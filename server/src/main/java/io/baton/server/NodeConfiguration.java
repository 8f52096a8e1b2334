package io.baton.server;

import io.baton.platform.Disk;
import io.baton.platform.Platform;
import io.baton.server.command.Compatibility;
import io.baton.server.config.CommandLine;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.data.DatabaseCommands;
import io.baton.server.data.EncodingOptions;
import io.baton.server.log.LogOptions;
import io.baton.server.node.Node;
import io.baton.server.node.RunIdentity;
import io.baton.server.process.ParentProcess;
import io.baton.server.sentinel.SentinelStateFile;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.Values;
import java.io.InputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's options and, for a sentinel, its state file. They are read before there is a loop to block. */
record NodeConfiguration(Config config, @Nullable SentinelStateFile stateFile) {
    /** Throws a {@code ConfigException} that names the place of the first mistake. */
    static NodeConfiguration read(CommandLine arguments, InputStream standardInput, Disk disk) {
        return read(arguments, standardInput, disk, CommandLine.STOP_AT_A_MISTAKE);
    }

    static NodeConfiguration read(
            CommandLine arguments, InputStream standardInput, Disk disk, Consumer<ConfigException> onMistake) {
        List<Option<?>> options = arguments.isSentinel() ? SentinelServer.OPTIONS : DataServer.OPTIONS;
        var config = new Config(
                Stream.concat(LogOptions.ALL.stream(), options.stream()).toList(), disk);
        if (arguments.isSentinel()) {
            SentinelServer.applyDefaults(config);
        }
        arguments.loadInto(config, standardInput, onMistake);
        return new NodeConfiguration(config, arguments.isSentinel() ? new SentinelStateFile(config, disk) : null);
    }

    /** To be called on the platform's loop. */
    Node build(Platform platform, ParentProcess parent) {
        boolean isSentinel = stateFile != null;
        Keyspace keyspace = newKeyspace(platform);
        var node = new Node(
                config,
                platform.loop(),
                RunIdentity.create(isSentinel, platform.random(), config.get(Compatibility.OPTION)),
                keyspace,
                new Values());

        Frontend frontend = Frontend.of(node, config, platform, parent);
        return node.install(
                stateFile == null
                        ? new DataServer(node, config, platform, frontend).features()
                        : SentinelServer.features(node, config, platform, frontend, stateFile));
    }

    Keyspace newKeyspace(Platform platform) {
        int databases =
                stateFile != null ? 1 : config.get(DatabaseCommands.DATABASES).intValue();
        return new Keyspace(databases, platform.random().nextLong(), BuiltInTypes.with(EncodingOptions.limits(config)));
    }
}
