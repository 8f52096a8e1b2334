package io.baton.platform.vertx;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.NodeResources;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.file.FileSystemOptions;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An event loop on Vert.x. Only {@link #execute} and {@link #close} may be called from other threads. */
final class VertxLoop implements EventLoop {
    private static final Logger LOG = LoggerFactory.getLogger(VertxLoop.class);
    private static final int WORKER_THREADS = 8;
    private static final int LOOKUP_THREADS = 32;
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final ArrayDeque<Runnable> postponed = new ArrayDeque<>();
    private final NodeResources resources = new NodeResources();
    private final CompletableFuture<Throwable> breakdown;
    private final Vertx vertx;
    /** This loop's Vert.x comes first, then those of its I/O threads and its side loop. */
    private final List<Vertx> instances = new CopyOnWriteArrayList<>();

    private final List<io.netty.channel.EventLoop> threads = new CopyOnWriteArrayList<>();
    private final Context context;
    private final io.netty.channel.EventLoop thread;
    // A day's head start lets "long ago" be written as zero.
    private final long originNanos = System.nanoTime() - TimeUnit.DAYS.toNanos(1);

    private @Nullable WorkerExecutor lookups;

    private boolean holding;
    private long lastWallMillis;
    private long wallHoldsUntilNanos = originNanos;

    /** Completes {@code breakdown} if the loop, or another that it starts, meets an error that leaves work half done. */
    VertxLoop(CompletableFuture<Throwable> breakdown) {
        this.breakdown = breakdown;
        vertx = newVertx(1);
        instances.add(vertx);
        context = VertxInternals.newContext(vertx);
        context.exceptionHandler(this::onFailure);
        thread = watched(VertxInternals.threadOf(context));
    }

    /** Opens and closes a socket and a buffer, only to load their classes. */
    void loadSocketClasses() {
        Channel unbound = SocketKinds.tcpServer();
        unbound.pipeline().addLast(new ChannelInboundHandlerAdapter());
        unbound.unsafe().closeForcibly();
        ByteBufAllocator.DEFAULT.directBuffer(1).release();
    }

    @Override
    public long monotonicMillis() {
        return (System.nanoTime() - originNanos) / NANOS_PER_MILLI;
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public long wallMillis() {
        return System.currentTimeMillis();
    }

    @Override
    public long wallMicros() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    }

    @Override
    public long wallMillisAt(long nanoTime) {
        if (nanoTime - wallHoldsUntilNanos >= 0) {
            long millis = System.currentTimeMillis();
            // A new millisecond began no sooner than the last was known to hold, so it lasts for one more from then.
            wallHoldsUntilNanos = millis == lastWallMillis ? nanoTime : wallHoldsUntilNanos + NANOS_PER_MILLI;
            lastWallMillis = millis;
        }
        return lastWallMillis;
    }

    @Override
    public Cancellable schedule(long delayMillis, Runnable task) {
        // Netty collects due timers once per turn, so even a delay of zero lets input go first.
        return new Timer(task, delayMillis);
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(() -> runUnlessHeld(task));
    }

    @Override
    public void executeDespiteHold(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Cancellable scheduleDespiteHold(Runnable task) {
        ScheduledFuture<?> timer = thread.schedule(() -> runNow(task), 0, TimeUnit.MILLISECONDS);
        return () -> timer.cancel(false);
    }

    @Override
    public void hold() {
        holding = true;
    }

    @Override
    public void release() {
        holding = false;
        while (!holding && !postponed.isEmpty()) {
            runNow(postponed.remove());
        }
    }

    @Override
    public <T> void offload(Callable<T> work, Consumer<T> onSuccess, Consumer<Throwable> onFailure) {
        // Work that is over before the listener is attached would otherwise call back within this call.
        context.executeBlocking(work, false)
                .onComplete(
                        result -> execute(() -> onSuccess.accept(result)),
                        failure -> execute(() -> onFailure.accept(failure)));
    }

    @Override
    public NodeResources resources() {
        return resources;
    }

    /** Whether its thread has ended, or that of a loop which it started. Any thread may ask. */
    boolean hasLostAThread() {
        for (int i = 0; i < threads.size(); i++) {
            if (threads.get(i).isShuttingDown()) {
                return true;
            }
        }
        return false;
    }

    /** The name of the system's readiness mechanism in use. */
    String multiplexer() {
        return vertx.isNativeTransportEnabled() ? "epoll" : "nio";
    }

    /** Closes every link and ends the threads. */
    CompletableFuture<Void> close() {
        Future<Void> closed = Future.succeededFuture();
        // The others still report to this loop as they close.
        for (int i = instances.size() - 1; i >= 0; i--) {
            Vertx instance = instances.get(i);
            closed = closed.transform(previous -> instance.close());
        }
        return toJdk(closed);
    }

    /** Like {@link #offload}, on threads of their own, so that a slow name server holds up no other work. */
    <T> Future<T> lookUp(Callable<T> work) {
        if (lookups == null) {
            lookups = vertx.createSharedWorkerExecutor("baton-dns", LOOKUP_THREADS, Long.MAX_VALUE);
        }
        return lookups.executeBlocking(work, false);
    }

    /** Further loops, which end with this one. Call it once at most. */
    List<io.netty.channel.EventLoop> startIoThreads(int count) {
        Vertx further = newVertx(count);
        instances.add(further);
        return Stream.generate(() -> watched(VertxInternals.threadOf(VertxInternals.newContext(further))))
                .limit(count)
                .toList();
    }

    /** Another loop, which ends with this one. */
    VertxLoop startSideLoop() {
        var side = new VertxLoop(breakdown);
        instances.add(side.vertx);
        threads.add(side.thread);
        return side;
    }

    /** Runs the task within the current turn, and logs its failure. */
    void runNow(Runnable task) {
        VertxInternals.runNow(context, task);
    }

    io.netty.channel.EventLoop thread() {
        return thread;
    }

    Vertx vertx() {
        return vertx;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A channel that fails to register is closed.
    void register(Channel channel) {
        thread.register(channel);
    }

    /** Vert.x binds a server or client to the context that is current when it starts. */
    void inContext(Runnable task) {
        context.runOnContext(ignored -> task.run());
    }

    static <T> CompletableFuture<T> toJdk(Future<T> future) {
        return future.toCompletionStage().toCompletableFuture();
    }

    static Vertx newVertx(int loops) {
        var options = new VertxOptions()
                .setEventLoopPoolSize(loops)
                .setWorkerPoolSize(WORKER_THREADS)
                .setDisableTCCL(true)
                // KEYS and DEBUG SLEEP hold the loop by definition, and workers wait for disks.
                .setMaxEventLoopExecuteTime(Long.MAX_VALUE)
                .setMaxWorkerExecuteTime(Long.MAX_VALUE)
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false));
        return VertxInternals.start(options);
    }

    private void runUnlessHeld(Runnable task) {
        if (holding) {
            postponed.add(task);
        } else {
            try {
                task.run();
            } catch (VirtualMachineError failure) {
                onFailure(failure);
            }
        }
    }

    private void onFailure(Throwable failure) {
        if (failure instanceof VirtualMachineError) {
            breakdown.complete(failure);
        }
        LOG.error("Unexpected failure on the event loop", failure);
    }

    private io.netty.channel.EventLoop watched(io.netty.channel.EventLoop loop) {
        threads.add(loop);
        return loop;
    }

    /** A timer that can still be cancelled while it is put off. */
    private final class Timer implements Cancellable {
        private final ScheduledFuture<?> future;
        private boolean cancelled;

        Timer(Runnable task, long delayMillis) {
            Runnable fire = () -> {
                if (!cancelled) {
                    runNow(task);
                }
            };
            future = thread.schedule(() -> runUnlessHeld(fire), Math.max(0, delayMillis), TimeUnit.MILLISECONDS);
        }

        @Override
        public void cancel() {
            cancelled = true;
            future.cancel(false);
        }
    }
}
