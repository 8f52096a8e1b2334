package io.baton.server;

import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.server.admin.ConfigFeature;
import io.baton.server.admin.MeaninglessOptions;
import io.baton.server.admin.StandaloneCommands;
import io.baton.server.aof.AofContext;
import io.baton.server.aof.AofFeature;
import io.baton.server.aof.AofOptions;
import io.baton.server.client.Clients;
import io.baton.server.command.Compatibility;
import io.baton.server.command.Permissions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigRewriter;
import io.baton.server.config.Option;
import io.baton.server.data.DataFeature;
import io.baton.server.data.HousekeepingFeature;
import io.baton.server.debug.DebugFeature;
import io.baton.server.memory.MemoryFeature;
import io.baton.server.memory.MemoryOptions;
import io.baton.server.node.CommandPath;
import io.baton.server.node.Feature;
import io.baton.server.node.Node;
import io.baton.server.observe.AbsentStatistics;
import io.baton.server.observe.CommandInfoFeature;
import io.baton.server.observe.DataInfoFeature;
import io.baton.server.observe.DiagnosticsFeature;
import io.baton.server.persistence.DumpFeature;
import io.baton.server.persistence.PersistenceOptions;
import io.baton.server.pubsub.Notifications;
import io.baton.server.replication.ReplicationContext;
import io.baton.server.replication.ReplicationFeature;
import io.baton.server.replication.ReplicationOptions;
import io.baton.server.replication.ReplicationStorage;
import io.baton.server.script.ScriptContext;
import io.baton.server.script.ScriptingFeature;
import io.baton.server.tracking.TrackingFeature;
import io.baton.server.transaction.TransactionFeature;
import io.baton.server.transfer.TransferFeature;
import io.baton.store.keyspace.Keyspace;
import java.util.List;
import java.util.stream.Stream;

/** The mode that holds data, as a master or a replica. */
final class DataServer {
    /** The features' options. They are listed apart, because the configuration is read before any feature is made. */
    static final List<Option<?>> OPTIONS = Stream.of(
                    Frontend.OPTIONS,
                    DataFeature.OPTIONS,
                    MemoryOptions.ALL,
                    DiagnosticsFeature.OPTIONS,
                    ScriptingFeature.OPTIONS,
                    PersistenceOptions.ALL,
                    AofOptions.ALL,
                    ReplicationOptions.ALL,
                    MeaninglessOptions.ALL,
                    List.<Option<?>>of(Notifications.EVENTS, TrackingFeature.MAX_KEYS))
            .flatMap(List::stream)
            .toList();

    private final Node node;
    private final Config config;
    private final Platform platform;
    private final EventLoop loop;
    private final Frontend frontend;
    private final Clients clients;
    private final CommandPath path;
    private final Keyspace keyspace;
    private final Permissions permissions;

    DataServer(Node node, Config config, Platform platform, Frontend frontend) {
        this.node = node;
        this.config = config;
        this.platform = platform;
        loop = platform.loop();
        this.frontend = frontend;
        clients = node.clients();
        path = node.commands();
        keyspace = path.context().keyspace();
        permissions = frontend.acl().permissions();
    }

    /** They start in this order, and stop in the reverse. */
    List<Feature> features() {
        var dumps = new DumpFeature(platform, config, keyspace, path.runner(), node.memory());
        AofFeature appendOnlyFile = appendOnlyFile(dumps);
        var configFile = new ConfigRewriter(config, loop);
        var memory =
                new MemoryFeature(config, platform, clients, path.context(), path.runner(), path.role(), node.memory());
        return List.of(
                frontend,
                new ConfigFeature(
                        config,
                        configFile,
                        node.info(),
                        dumps.loading()::isLoading,
                        path.runner(),
                        loop,
                        frontend.lookups()),
                new DataFeature(config, keyspace, path.runner(), permissions, loop),
                new Notifications(frontend.pubSub(), config),
                new TransactionFeature(path.runner(), permissions, keyspace, clients, path.table(), frontend.lookups()),
                scripting(),
                new TransferFeature(config, platform, path.runner(), path.role(), path.pause(), frontend.tls()),
                memory,
                new DiagnosticsFeature(
                        config, platform, path.table(), path.context().stalls()),
                new TrackingFeature(config, clients, path.stack(), keyspace.newRegistry(), memory::maxTrackingBytes),
                dumps,
                appendOnlyFile,
                replication(dumps, appendOnlyFile, configFile),
                new HousekeepingFeature(path.context(), path.runner(), loop),
                new DataInfoFeature(keyspace, config.get(Compatibility.OPTION)),
                new CommandInfoFeature(path.table(), clients.errors()),
                new AbsentStatistics(),
                new StandaloneCommands(config),
                new DebugFeature(config, node.debug(), node.ticker(), dumps, platform.workers(), clients.outbox()),
                new HttpWiring(node, config, platform, frontend).forDataServer());
    }

    private Feature scripting() {
        return new ScriptingFeature(
                config,
                platform,
                new ScriptContext(
                        path.table(),
                        path.gates(),
                        permissions,
                        path.runner(),
                        path.stack(),
                        path.context(),
                        clients.outbox()),
                node.memory());
    }

    private AofFeature appendOnlyFile(DumpFeature dumps) {
        return new AofFeature(new AofContext(
                loop,
                platform.disk(),
                platform.workers(),
                platform.process().id(),
                config,
                clients,
                path.context(),
                path.pause(),
                path.table(),
                path.statistics(),
                path.newReplayer(),
                dumps));
    }

    private Feature replication(DumpFeature dumps, AofFeature appendOnlyFile, ConfigRewriter configFile) {
        return new ReplicationFeature(new ReplicationContext(
                config,
                configFile,
                loop,
                platform.network(),
                platform.disk(),
                platform.random(),
                keyspace,
                clients,
                path.effects(),
                path.pause(),
                path.stack(),
                path.newReplayer(),
                path.role(),
                permissions,
                new ReplicationStorage(config, loop, dumps, appendOnlyFile.file(), platform.disk()),
                node.lifecycle(),
                frontend.pubSub()::publish));
    }
}
