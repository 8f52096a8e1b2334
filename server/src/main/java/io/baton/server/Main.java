package io.baton.server;

import io.baton.platform.EventLoop;
import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.vertx.VertxPlatform;
import io.baton.server.command.Compatibility;
import io.baton.server.config.CommandLine;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.log.BareLogback;
import io.baton.server.log.Logging;
import io.baton.server.node.Node;
import io.baton.server.node.NodeExit;
import io.baton.server.node.RunIdentity;
import io.baton.server.process.Breakdown;
import io.baton.server.process.Daemon;
import io.baton.server.process.InitSystem;
import io.baton.server.process.JdkDefaults;
import io.baton.server.process.ParentProcess;
import io.baton.server.process.ProcessOptions;
import io.baton.server.process.Signals;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The program: reads the command line and the configuration, runs a node, and exits when that has stopped. */
public final class Main {
    private Main() {}

    public static void main(String[] commandLine) {
        // Halting skips the wait for Netty's threads, whose work is done.
        Runtime.getRuntime().halt(run(CommandLine.parse(commandLine)));
    }

    static int run(CommandLine arguments) {
        if (arguments.wantsHelp()) {
            System.out.print(CommandLine.USAGE);
            return 0;
        }
        if (arguments.wantsVersion()) {
            System.out.println("Redis server v=" + Compatibility.REDIS_7_0.version() + " baton="
                    + RunIdentity.batonVersion() + " bits=64");
            return 0;
        }
        JdkDefaults.override();
        BareLogback.install();
        CompletableFuture<VertxPlatform> starting = VertxPlatform.startInBackground();
        try {
            if (arguments.wantsCheck()) {
                ConfigCheck.run(arguments, System.in, starting.join());
                System.out.println("The configuration is valid.");
                return 0;
            }
            NodeConfiguration configuration = NodeConfiguration.read(arguments, System.in, new JdkDisk());
            Config config = configuration.config();
            if (config.get(ProcessOptions.DAEMONIZE)
                    && InitSystem.of(config) == InitSystem.NO
                    && !Daemon.isDetachedCopy()) {
                return Daemon.startDetachedCopy(arguments);
            }
            try (Logging logging = Logging.start(config)) {
                return serve(configuration, starting, logging);
            }
        } catch (ConfigException mistake) {
            System.err.println("\n*** FATAL CONFIG FILE ERROR (Redis " + Compatibility.REDIS_7_0.version() + ") ***\n"
                    + mistake.getMessage());
            return 1;
        }
    }

    private static int serve(
            NodeConfiguration configuration, CompletableFuture<VertxPlatform> starting, Logging logging) {
        Config config = configuration.config();
        Logger log = LoggerFactory.getLogger(Main.class);
        log.warn(
                "Baton {} is starting, as Redis version={}, pid={}",
                RunIdentity.batonVersion(),
                config.get(Compatibility.OPTION).version(),
                ProcessHandle.current().pid());
        log.warn(
                config.file().isPresent()
                        ? "Configuration loaded"
                        : "Warning: no config file specified, using the default config.");
        InitSystem initSystem = InitSystem.of(config);
        initSystem.explain(config);
        initSystem.reportLoading();
        VertxPlatform platform = starting.join();
        EventLoop loop = platform.loop();
        new Breakdown(platform.breakdown(), platform::hasLostALoop).watch(logging::close);
        var parent = new ParentProcess(initSystem.label(), Daemon.isDetachedCopy(), Daemon::reportListening);
        CompletableFuture<Node> building =
                CompletableFuture.supplyAsync(() -> configuration.build(platform, parent), loop);
        for (String signal : List.of("TERM", "INT")) {
            Signals.on(
                    signal, () -> loop.execute(() -> building.join().shutdown().onSignal(signal)));
        }
        Signals.on("HUP", () -> {});
        platform.loadSocketClasses();
        try {
            Node node = building.join();
            logging.role(node::roleLetter);
            runUntilStopped(node, loop, initSystem);
            log.warn("{} is now ready to exit, bye bye...", node.identity().isSentinel() ? "Sentinel" : "Redis");
            return 0;
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof NodeExit exit) {
                return exit.status();
            }
            if (failure.getCause() instanceof ConfigException refusal) {
                log.warn("{}", refusal.getMessage());
            } else {
                log.error("Unexpected failure while starting", failure.getCause());
            }
            return 1;
        }
    }

    private static void runUntilStopped(Node node, EventLoop loop, InitSystem initSystem) {
        try {
            // A node may be stopped while it is still loading.
            CompletableFuture.anyOf(
                            node.stopped(),
                            CompletableFuture.completedFuture(node).thenComposeAsync(Node::start, loop))
                    .join();
            if (!node.stopped().isDone()) {
                initSystem.reportReady();
            }
            node.stopped().join();
            initSystem.reportStopping();
        } finally {
            node.beforeExit();
        }
    }
}
