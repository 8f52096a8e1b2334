package io.baton.server;

import io.baton.platform.Dialer;
import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.vertx.Transport;
import io.baton.platform.vertx.VertxLoop;
import io.baton.server.config.Arguments;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.data.DatabaseCommands;
import io.baton.server.data.EncodingOptions;
import io.baton.server.log.LogOptions;
import io.baton.server.node.Node;
import io.baton.server.node.RunIdentity;
import io.baton.server.sentinel.SentinelStateFile;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;
import java.io.InputStream;
import java.security.SecureRandom;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node is made from, read before there is a loop to block. Only a sentinel has a state file. */
record NodeConfiguration(Config config, @Nullable SentinelStateFile stateFile) {
    /** Throws a {@code ConfigException} that names the place of the first mistake. */
    static NodeConfiguration read(Arguments arguments, InputStream standardInput) {
        List<Option<?>> options = arguments.isSentinel() ? SentinelServer.OPTIONS : DataServer.OPTIONS;
        var config = new Config(
                Stream.concat(LogOptions.ALL.stream(), options.stream()).toList(), new JdkDisk());
        if (arguments.isSentinel()) {
            SentinelServer.applyDefaults(config);
        }
        arguments.loadInto(config, standardInput);
        return new NodeConfiguration(config, arguments.isSentinel() ? new SentinelStateFile(config) : null);
    }

    /** To be called on the loop. The node reaches other nodes through what {@code route} makes of its own dialer. */
    Node build(VertxLoop loop, UnaryOperator<Dialer> route) {
        boolean isSentinel = stateFile != null;
        int databases = isSentinel ? 1 : config.get(DatabaseCommands.DATABASES).intValue();
        var keyspace = new Keyspace(databases, new SecureRandom().nextLong());
        var node = new Node(
                config, loop, RunIdentity.create(isSentinel), keyspace, new Values(EncodingOptions.limits(config)));
        var network = new Transport(loop);
        Dialer dialer = route.apply(network);
        Frontend frontend = Frontend.of(node, config, loop, network);
        return node.install(
                stateFile == null
                        ? new DataServer(node, config, loop, dialer, frontend).features()
                        : SentinelServer.features(node, config, loop, dialer, frontend, stateFile));
    }
}
