package io.baton.server;

import io.baton.platform.Platform;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.Feature;
import io.baton.server.node.Node;
import io.baton.server.sentinel.SentinelFeature;
import io.baton.server.sentinel.SentinelStateFile;
import java.util.List;
import java.util.stream.Stream;

/** The mode that watches groups of data servers, and fails them over. */
final class SentinelServer {
    private static final long DEFAULT_PORT = 26_379;

    /** As in Redis, a sentinel accepts a data server's options, and those about data mean nothing to it. */
    static final List<Option<?>> OPTIONS = Stream.concat(
                    DataServer.OPTIONS.stream(), Stream.of(SentinelStateFile.LINES))
            .toList();

    private SentinelServer() {}

    /** Sets the defaults that differ from a data server's. */
    static void applyDefaults(Config config) {
        config.set(ClientOptions.PORT, DEFAULT_PORT);
        config.set(ClientOptions.PROTECTED_MODE, false);
    }

    static List<Feature> features(
            Node node, Config config, Platform platform, Frontend frontend, SentinelStateFile stateFile) {
        var sentinel = new SentinelFeature(
                new SentinelFeature.Context(
                        config,
                        platform,
                        frontend.pubSub(),
                        frontend.acl(),
                        node.clients().outbox(),
                        node.lifecycle()),
                stateFile);
        return List.of(
                frontend,
                sentinel,
                ClientOptions.servesHttp(config)
                        ? new HttpWiring(node, config, platform, frontend).forSentinel(sentinel)
                        : Feature.NONE);
    }
}
