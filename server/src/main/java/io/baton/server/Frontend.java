package io.baton.server;

import io.baton.platform.Dialer;
import io.baton.platform.vertx.Transport;
import io.baton.platform.vertx.VertxLoop;
import io.baton.server.acl.AccessControl;
import io.baton.server.acl.AclOptions;
import io.baton.server.acl.Authentication;
import io.baton.server.admin.ClientCommands;
import io.baton.server.admin.CommandCommands;
import io.baton.server.admin.ConfigRewriter;
import io.baton.server.admin.ConnectionCommands;
import io.baton.server.admin.Protection;
import io.baton.server.client.Client;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Clients;
import io.baton.server.client.Listeners;
import io.baton.server.client.OpenFileLimit;
import io.baton.server.client.TlsOptions;
import io.baton.server.client.TlsSetup;
import io.baton.server.command.Command;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.data.EncodingOptions;
import io.baton.server.observe.Info;
import io.baton.server.observe.NodeInfo;
import io.baton.server.observe.RunIdentity;
import io.baton.server.observe.Ticker;
import io.baton.server.process.Daemon;
import io.baton.server.process.InitSystem;
import io.baton.server.process.Linger;
import io.baton.server.process.PidFile;
import io.baton.server.process.Shutdown;
import io.baton.server.pubsub.Notifications;
import io.baton.server.pubsub.PubSub;
import io.baton.server.pubsub.PubSubCommands;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What a data server and a sentinel share: connections, the command table, pub/sub, {@code INFO} and stopping. */
final class Frontend {
    static final List<Option<?>> OPTIONS = Stream.of(
                    ClientOptions.ALL,
                    TlsOptions.ALL,
                    AclOptions.ALL,
                    Shutdown.OPTIONS,
                    EncodingOptions.ALL,
                    List.<Option<?>>of(
                            Daemon.DAEMONIZE,
                            PidFile.PIDFILE,
                            InitSystem.SUPERVISED,
                            Ticker.HZ,
                            Notifications.EVENTS,
                            Protection.CONFIGS,
                            Protection.DEBUG,
                            Protection.MODULES))
            .flatMap(List::stream)
            .toList();

    final Config config;
    final VertxLoop loop;
    final RunIdentity identity;
    final Transport transport;
    /** The way to other nodes. */
    final Dialer dialer;

    final TlsSetup encryption;
    final Listeners listeners;
    final Keyspace keyspace;
    final Values values;
    final Clients clients;
    final PubSub pubSub;
    final Dispatcher dispatcher;
    final AccessControl access;

    final Info info = new Info();
    final Ticker ticker;
    final ConfigRewriter rewriter;
    final Shutdown shutdown;
    final PidFile pidFile;
    final ConnectionCommands connectionCommands;
    final PubSubCommands pubSubCommands;

    /** Completes, on the loop, when a shutdown has gone through. */
    final CompletableFuture<Void> stopped = new CompletableFuture<>();

    /** Replaced if {@code http-port} is on. No class that serves it is loaded otherwise. */
    Supplier<CompletableFuture<Void>> openHttpPort = () -> CompletableFuture.completedFuture(null);

    Frontend(Config config, VertxLoop loop, UnaryOperator<Dialer> route, RunIdentity identity, int databases) {
        this.config = config;
        this.loop = loop;
        this.identity = identity;
        transport = new Transport(loop);
        dialer = route.apply(transport);
        keyspace = new Keyspace(databases, new SecureRandom().nextLong());
        loop.resources().add(keyspace::close);
        values = new Values(EncodingOptions.limits(config));
        clients = new Clients(loop, loop::executeDespiteHold, config);
        encryption = new TlsSetup(config, loop, transport);
        listeners = new Listeners(transport, config, clients);
        pubSub = new PubSub(clients);
        var notifications = new Notifications(pubSub, config);
        keyspace.observe(notifications);
        dispatcher = new Dispatcher(loop, clients, keyspace, values, notifications);

        ticker = new Ticker(loop, config);
        rewriter = new ConfigRewriter(config, loop);
        shutdown = new Shutdown(config, loop, dispatcher.pause(), status -> rewriter.afterRewrites(() -> stop(status)));
        pidFile = new PidFile(config);

        access = new AccessControl(config, loop, dispatcher, clients, pubSub);
        Authentication authentication = access.authentication();
        connectionCommands = new ConnectionCommands(clients, authentication, identity, dispatcher::isReplica);
        pubSubCommands = new PubSubCommands(pubSub);
        clients.serveWith(dispatcher, authentication::requiresPassword);
        dispatcher.add(Gate.Stage.PROTECTED, Protection.gate(config));
        dispatcher.add(Gate.Stage.SUBSCRIBER, pubSubCommands);

        offer(authentication.commands());
        offer(access.commands());
        offer(connectionCommands.common());
        offer(pubSubCommands.subscribing());
        offer(new ClientCommands(clients, authentication, dispatcher.pause()).commands());
        offer(new CommandCommands(dispatcher.table()).commands());
        offer(info.commands());
        offer(shutdown.commands());
        describeInInfo();
        ticker.every(1000, clients::sweep);
    }

    void offer(List<Command> commands) {
        dispatcher.table().add(commands);
    }

    /** Reads the users and opens the ports. Every command must have been offered. */
    CompletableFuture<Void> listen() {
        ticker.start();
        return access.start()
                .thenRun(this::preparePorts)
                .thenCompose(prepared -> openHttpPort.get())
                .thenRun(listeners::open)
                .thenCompose(opened -> pidFile.write(loop))
                .thenRun(Daemon::reportListening);
    }

    /** Runs no further timer, task or command, and drops every client in the same turn. */
    void halt() {
        loop.hold();
        listeners.close();
        clients.all().forEach(Client::kill);
    }

    private void preparePorts() {
        OpenFileLimit.enforce(config);
        encryption.start();
    }

    private void describeInInfo() {
        new NodeInfo(config, clients, dispatcher, loop, ticker).addTo(info, identity, loop.multiplexer());
        info.add(
                Info.Section.SERVER,
                fields -> fields.add("process_supervised", InitSystem.of(config).label()));
        info.add(
                Info.Section.SERVER,
                fields -> shutdown.millisLeft().ifPresent(millis -> fields.add("shutdown_in_milliseconds", millis)));
        info.add(
                Info.Section.STATS,
                fields -> fields.add("pubsub_channels", pubSub.channelCount())
                        .add("pubsub_patterns", pubSub.patternCount())
                        .add("pubsubshard_channels", pubSub.shardChannelCount()));
    }

    private void stop(int status) {
        ticker.stop();
        listeners.removeUnixSocket();
        clients.outbox().flush();
        if (status != 0) {
            stopped.completeExceptionally(new Exit(status));
            return;
        }
        Linger.untilSent(
                loop,
                () -> clients.all().stream().mapToLong(Client::outputBytes).sum(),
                () -> stopped.complete(null));
    }
}
