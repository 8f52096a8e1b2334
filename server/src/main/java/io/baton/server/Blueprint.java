package io.baton.server;

import io.baton.net.Dialer;
import io.baton.net.transport.EventLoop;
import io.baton.server.config.Arguments;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.log.LogOptions;
import io.baton.server.sentinel.StateFile;
import java.io.InputStream;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node is made from, read before there is a loop to block. Only a sentinel has a state file. */
record Blueprint(Config config, @Nullable StateFile stateFile) {
    /** Throws a {@code ConfigException} that names the place of the first mistake. */
    static Blueprint read(Arguments arguments, InputStream standardInput) {
        List<Option<?>> options = arguments.isSentinel() ? SentinelServer.OPTIONS : DataServer.OPTIONS;
        var config = new Config(
                Stream.concat(LogOptions.ALL.stream(), options.stream()).toList());
        if (arguments.isSentinel()) {
            SentinelServer.applyDefaults(config);
        }
        arguments.loadInto(config, standardInput);
        return new Blueprint(config, arguments.isSentinel() ? new StateFile(config) : null);
    }

    /** To be called on the loop. The node reaches other nodes through what {@code route} makes of its own dialer. */
    Node build(EventLoop loop, UnaryOperator<Dialer> route) {
        return stateFile == null
                ? new DataServer(config, loop, route)
                : new SentinelServer(config, loop, route, stateFile);
    }
}
