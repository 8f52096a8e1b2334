package io.baton.platform.vertx;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Network;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.platform.Workers;
import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.jdk.JdkProcess;
import io.baton.platform.jdk.JdkWorkers;
import java.security.SecureRandom;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The real platform: a Vert.x loop and its sockets, with the JDK's disk, threads and process. */
public final class VertxPlatform implements Platform {
    private final CompletableFuture<Throwable> breakdown = new CompletableFuture<>();
    private final VertxLoop loop = new VertxLoop(breakdown);
    private final Network network = new SocketNetwork(loop);
    private final Disk disk = new JdkDisk();
    private final JdkWorkers workers = new JdkWorkers(breakdown::complete);
    private final OwnProcess process = new JdkProcess();
    private @Nullable RandomGenerator random;

    /** A process's first loop takes a while to start, in which the caller can read its configuration. */
    public static CompletableFuture<VertxPlatform> startInBackground() {
        return CompletableFuture.supplyAsync(VertxPlatform::new, task -> new Thread(task, "baton-start").start());
    }

    /** For another thread with nothing to do while the loop sets a node up: the first port then opens sooner. */
    public void loadSocketClasses() {
        loop.loadSocketClasses();
    }

    @Override
    public EventLoop loop() {
        return loop;
    }

    @Override
    public RandomGenerator random() {
        if (random == null) {
            random = new SecureRandom();
        }
        return random;
    }

    @Override
    public Network network() {
        return network;
    }

    @Override
    public Disk disk() {
        return disk;
    }

    @Override
    public Workers workers() {
        return workers;
    }

    @Override
    public OwnProcess process() {
        return process;
    }

    /** Whether the thread of a loop has ended. It allocates nothing. */
    public boolean hasLostALoop() {
        return loop.hasLostAThread();
    }

    /** Completes with the cause once the JVM has failed a task on a loop or a worker, as for want of memory. */
    public CompletableFuture<Throwable> breakdown() {
        return breakdown;
    }

    /** Closes every link and ends the loop. Any thread may call it. */
    public CompletableFuture<Void> closeLoop() {
        return loop.close();
    }

    /** Once the loop has ended: ends the workers, then gives back files and native memory. Blocks. */
    public void release() throws InterruptedException {
        workers.endAll();
        loop.resources().release();
    }
}
