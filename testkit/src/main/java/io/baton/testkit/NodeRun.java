package io.baton.testkit;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Network;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.platform.Workers;
import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.vertx.VertxPlatform;
import io.baton.server.EmbeddedNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One run of a node, from its start to its end, in place of a process. One thread at a time controls it. */
final class NodeRun {
    /** The real platform, but for its network. */
    private record PartitionedPlatform(
            EventLoop loop, RandomGenerator random, Network network, Disk disk, Workers workers, OwnProcess process)
            implements Platform {
        PartitionedPlatform(Platform real, PartitionedDialer dialer) {
            this(
                    real.loop(),
                    real.random(),
                    new PartitionedNetwork(real.network(), dialer),
                    real.disk(),
                    real.workers(),
                    real.process());
        }
    }

    private final GroupResources resources;
    private final BatonNode owner;
    private final EmbeddedNode node;
    private final VertxPlatform platform;
    private final EventLoop loop;
    private final PartitionedDialer dialer;

    /** While the node is paused, its loop waits for this to say what to do first. */
    private volatile @Nullable CompletableFuture<Runnable> onWaking;

    NodeRun(GroupResources resources, BatonNode owner, List<String> commandLine) {
        this.resources = resources;
        this.owner = owner;
        node = new EmbeddedNode(commandLine, new JdkDisk());
        platform = new VertxPlatform();
        loop = platform.loop();
        dialer = new PartitionedDialer(platform.network(), resources.partitions(), owner.port(), loop);
    }

    /** {@code onShutdown} runs on a thread of its own if the node stops by itself. */
    @SuppressWarnings("FutureReturnValueIgnored") // However the node stopped, it is cleared away.
    void start(Runnable beforeListening, Runnable onShutdown) {
        resources.await(CompletableFuture.completedFuture(node)
                .thenComposeAsync(
                        starting -> {
                            // In the host's log, this name is all that tells the nodes apart.
                            Thread.currentThread().setName("baton " + owner);
                            starting.build(new PartitionedPlatform(platform, dialer))
                                    .whenComplete((done, failure) -> resources.spawn(onShutdown));
                            beforeListening.run();
                            return starting.start();
                        },
                        loop));
    }

    boolean isPaused() {
        return onWaking != null;
    }

    void pause() {
        if (!isPaused()) {
            var frozen = new CompletableFuture<Void>();
            var waking = new CompletableFuture<Runnable>();
            onWaking = waking;
            loop.executeDespiteHold(() -> {
                frozen.complete(null);
                waking.join().run();
            });
            resources.await(frozen);
        }
    }

    void resume() {
        wake(() -> {});
    }

    void end() {
        var halted = new CompletableFuture<Void>();
        Runnable halt = () -> {
            try {
                dialer.close();
                node.halt();
            } finally {
                halted.complete(null);
            }
        };
        // A paused node must not get to answer what came in meanwhile.
        if (!wake(halt)) {
            loop.executeDespiteHold(halt);
        }
        resources.await(halted);
        resources.await(platform.closeLoop());
        try {
            platform.release();
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean wake(Runnable first) {
        CompletableFuture<Runnable> waking = onWaking;
        onWaking = null;
        return waking != null && waking.complete(first);
    }
}
