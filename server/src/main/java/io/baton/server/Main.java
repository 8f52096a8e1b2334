package io.baton.server;

import io.baton.net.transport.EventLoop;
import io.baton.server.config.Arguments;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.log.Logging;
import io.baton.server.observe.Identity;
import io.baton.server.process.Daemon;
import io.baton.server.process.InitSystem;
import io.baton.server.process.Signals;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The program: reads the command line and the configuration, runs a node, and exits when that has stopped. */
public final class Main {
    private Main() {}

    public static void main(String[] commandLine) {
        // Halting skips the wait for Netty's threads, whose work is done.
        Runtime.getRuntime().halt(run(Arguments.parse(commandLine)));
    }

    static int run(Arguments arguments) {
        if (arguments.wantsHelp()) {
            System.err.print(Arguments.USAGE);
            return 1;
        }
        if (arguments.wantsVersion()) {
            System.out.println(
                    "Redis server v=" + Identity.REDIS_VERSION + " baton=" + Identity.batonVersion() + " bits=64");
            return 0;
        }
        try {
            List<Option<?>> options = arguments.isSentinel() ? SentinelServer.OPTIONS : DataServer.OPTIONS;
            var config = new Config(
                    Stream.concat(Logging.OPTIONS.stream(), options.stream()).toList());
            if (arguments.isSentinel()) {
                SentinelServer.applyDefaults(config);
            }
            arguments.loadInto(config, System.in);
            Function<EventLoop, Node> create =
                    arguments.isSentinel() ? SentinelServer.prepare(config) : loop -> new DataServer(config, loop);
            if (config.get(Daemon.DAEMONIZE) && InitSystem.of(config) == InitSystem.NO && !Daemon.isDetachedCopy()) {
                return Daemon.startDetachedCopy(arguments);
            }
            try (Logging logging = Logging.start(config)) {
                return serve(config, logging, create);
            }
        } catch (ConfigException mistake) {
            System.err.println("\n*** FATAL CONFIG FILE ERROR (Redis " + Identity.REDIS_VERSION + ") ***\n"
                    + mistake.getMessage());
            return 1;
        }
    }

    private static int serve(Config config, Logging logging, Function<EventLoop, Node> create) {
        Logger log = LoggerFactory.getLogger(Main.class);
        log.warn(
                "Baton {} is starting, as Redis version={}, pid={}",
                Identity.batonVersion(),
                Identity.REDIS_VERSION,
                ProcessHandle.current().pid());
        log.warn(
                config.file().isPresent()
                        ? "Configuration loaded"
                        : "Warning: no config file specified, using the default config.");
        InitSystem initSystem = InitSystem.of(config);
        initSystem.explain(config);
        initSystem.reportLoading();
        var loop = new EventLoop();
        try {
            Node node = CompletableFuture.supplyAsync(() -> create.apply(loop), loop)
                    .join();
            logging.role(node::roleLetter);
            Frontend frontend = node.frontend();
            for (String signal : List.of("TERM", "INT")) {
                Signals.on(signal, () -> loop.execute(() -> frontend.shutdown.onSignal(signal)));
            }
            Signals.on("HUP", () -> {});
            runUntilStopped(node, initSystem);
            log.warn("{} is now ready to exit, bye bye...", frontend.identity.isSentinel() ? "Sentinel" : "Redis");
            return 0;
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof Exit exit) {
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

    private static void runUntilStopped(Node node, InitSystem initSystem) {
        Frontend frontend = node.frontend();
        try {
            // A node may be stopped while it is still loading.
            CompletableFuture.anyOf(
                            frontend.stopped,
                            CompletableFuture.completedFuture(node).thenComposeAsync(Node::start, frontend.loop))
                    .join();
            if (!frontend.stopped.isDone()) {
                initSystem.reportReady();
            }
            frontend.stopped.join();
            initSystem.reportStopping();
        } finally {
            frontend.pidFile.remove();
        }
    }
}
