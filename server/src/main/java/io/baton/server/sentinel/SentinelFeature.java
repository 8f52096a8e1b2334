package io.baton.server.sentinel;

import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.protocol.Bytes;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.SentinelEnvironment;
import io.baton.sentinel.event.Event;
import io.baton.server.acl.AclFeature;
import io.baton.server.acl.AclOptions;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Outbox;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Lifecycle;
import io.baton.server.node.Phase;
import io.baton.server.pubsub.PubSub;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a sentinel on a node: gives it the node's file, scripts and subscribers, and gives clients its commands. */
public final class SentinelFeature implements Feature, SentinelEnvironment.Host {
    private static final Logger LOG = LoggerFactory.getLogger(SentinelFeature.class);
    private static final int SIMULATED_CRASH_STATUS = 99;

    /** The parts of a node that a sentinel works with. */
    public record Context(
            Config config, Platform platform, PubSub pubSub, AclFeature acl, Outbox outbox, Lifecycle lifecycle) {}

    private final Config config;
    private final PubSub pubSub;
    private final AclFeature acl;
    private final Outbox outbox;
    private final Lifecycle lifecycle;
    private final SentinelStateFile stateFile;
    private final EventLoop loop;
    private final Sentinel sentinel;
    private final SentinelCommands commands;
    private final List<Consumer<Event>> listeners = new ArrayList<>();

    public SentinelFeature(Context context, SentinelStateFile stateFile) {
        config = context.config();
        pubSub = context.pubSub();
        acl = context.acl();
        outbox = context.outbox();
        lifecycle = context.lifecycle();
        this.stateFile = stateFile;
        Platform platform = context.platform();
        loop = platform.loop();
        var environment = new SentinelEnvironment(
                loop,
                platform.network(),
                new SplittableRandom(platform.random().nextLong()),
                new StateWriter(stateFile, loop, platform.workers()),
                new ScriptLauncher(config, loop, platform.process()),
                this);
        sentinel = new Sentinel(stateFile.initialState(), environment);
        commands = new SentinelCommands(sentinel, config, loop, platform.network(), platform.disk(), outbox);
    }

    @Override
    public void install(Extensions node) {
        acl.onNewUserLines(lines -> {
            stateFile.keepUsers(lines);
            sentinel.save();
        });

        node.addCommands(commands.commands());
        node.addReplyBarrier(commands.barrier());
        node.addInfo(Info.Section.SENTINEL, fields -> sentinel.reports().info().forEach(fields::add));
        node.awaitAt(Phase.RECOVER, () -> startWatching(node));
    }

    public Sentinel sentinel() {
        return sentinel;
    }

    public void onEvent(Consumer<Event> listener) {
        listeners.add(listener);
    }

    @Override
    public int port() {
        return ClientOptions.portForPeers(config);
    }

    @Override
    public String password() {
        return config.get(AclOptions.REQUIREPASS);
    }

    @Override
    public void publish(Event event) {
        if (event.isImportant()) {
            LOG.warn("{} {}", event.channel(), event.payload());
        } else {
            LOG.info("{} {}", event.channel(), event.payload());
        }
        pubSub.publish(Bytes.of(event.channel()), Bytes.of(event.payload()));
        listeners.forEach(listener -> listener.accept(event));
    }

    @Override
    public void crash() {
        LOG.warn("Sentinel CRASH because of SENTINEL simulate-failure");
        sentinel.stop();
        outbox.flush();
        lifecycle.exit(SIMULATED_CRASH_STATUS);
    }

    private CompletableFuture<Void> startWatching(Extensions node) {
        var saved = new CompletableFuture<Void>();
        LOG.warn("Sentinel ID is {}", sentinel.id());
        stateFile.overruledLines().forEach(LOG::warn);
        sentinel.start();
        sentinel.whenSaved(failure -> {
            if (failure == null) {
                saved.complete(null);
            } else {
                startUnlessReadOnly(failure, saved);
            }
        });
        node.beforeShutdown((flags, ready) -> {
            var cancelled = new AtomicBoolean();
            sentinel.whenSaved(failure -> {
                if (!cancelled.get()) {
                    ready.run();
                }
            });
            return () -> cancelled.set(true);
        });
        return saved;
    }

    /** A full disk passes, and clients need answers meanwhile. A file that may never be written is a mistake. */
    private void startUnlessReadOnly(String failure, CompletableFuture<Void> started) {
        loop.offload(
                stateFile::mayBeWritten,
                mayBeWritten -> {
                    if (mayBeWritten) {
                        started.complete(null);
                    } else {
                        started.completeExceptionally(new ConfigException("Sentinel config file " + stateFile.path()
                                + " is not writable: " + failure
                                + ". Exiting... The line \"sentinel state-file <path>\" keeps the state elsewhere."));
                    }
                },
                started::completeExceptionally);
    }
}
