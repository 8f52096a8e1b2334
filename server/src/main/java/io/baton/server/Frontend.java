package io.baton.server;

import io.baton.platform.Platform;
import io.baton.server.acl.AclFeature;
import io.baton.server.acl.AclOptions;
import io.baton.server.admin.CommandCommands;
import io.baton.server.admin.ConnectionFeature;
import io.baton.server.client.ClientAcceptor;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Clients;
import io.baton.server.client.TlsOptions;
import io.baton.server.command.Compatibility;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.CommandPath;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Node;
import io.baton.server.node.Shutdown;
import io.baton.server.node.Ticker;
import io.baton.server.observe.NodeInfoFeature;
import io.baton.server.ports.ListeningPorts;
import io.baton.server.ports.PortsFeature;
import io.baton.server.ports.TlsSetup;
import io.baton.server.process.ParentProcess;
import io.baton.server.process.ProcessFeature;
import io.baton.server.process.ProcessOptions;
import io.baton.server.pubsub.PubSub;
import io.baton.server.pubsub.PubSubFeature;
import java.util.List;
import java.util.stream.Stream;

/** The features with which every mode begins: ports, users, connections, subscriptions, {@code INFO} and stopping. */
record Frontend(
        PubSub pubSub,
        AclFeature acl,
        ClientAcceptor acceptor,
        TlsSetup tls,
        ListeningPorts listeners,
        LookupsBeforeExec lookups,
        List<Feature> features)
        implements Feature {
    static final List<Option<?>> OPTIONS = Stream.of(
                    ClientOptions.ALL,
                    TlsOptions.ALL,
                    AclOptions.ALL,
                    Shutdown.OPTIONS,
                    ProcessOptions.ALL,
                    ConnectionFeature.OPTIONS,
                    List.<Option<?>>of(
                            Ticker.HZ, TlsOptions.RELOAD_SECONDS, Compatibility.OPTION, NodeInfoFeature.ZONE))
            .flatMap(List::stream)
            .toList();

    static Frontend of(Node node, Config config, Platform platform, ParentProcess parent) {
        Clients clients = node.clients();
        CommandPath path = node.commands();
        clients.memory().neverExceed(platform.process()::heapLimitBytes);
        clients.memory().keepHeapBelow(platform.process().heapLimitBytes() / 2);
        var pubSub = new PubSub(clients, path.context().keyspace()::newRegistry);
        var lookups = new LookupsBeforeExec(platform.loop(), clients);
        var acl = new AclFeature(config, platform, path.table(), path.runner(), clients, pubSub, lookups);
        var acceptor = new ClientAcceptor(config, clients, path.dispatcher(), acl.authentication()::requiresPassword);
        var tls = new TlsSetup(config, platform.network());
        var listeners = new ListeningPorts(platform.network(), config, acceptor, platform.disk());
        List<Feature> features = List.of(
                node.info(),
                new NodeInfoFeature(config, clients, path.statistics(), platform, node.ticker(), node.identity()),
                acl,
                new ConnectionFeature(
                        config,
                        platform.loop(),
                        clients,
                        acl.authentication(),
                        node.identity(),
                        path.role(),
                        path.pause()),
                new CommandCommands(path.table()),
                new PubSubFeature(pubSub, node.inboxes(), node.identity()),
                new PortsFeature(config, tls, listeners, platform),
                new ProcessFeature(config, platform, parent),
                node.shutdown());
        return new Frontend(pubSub, acl, acceptor, tls, listeners, lookups, features);
    }

    @Override
    public void install(Extensions node) {
        features.forEach(feature -> feature.install(node));
    }
}
