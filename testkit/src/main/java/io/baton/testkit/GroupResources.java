package io.baton.testkit;

import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Owns a group's folder, partitions and threads. Closing it leaves none of them. */
final class GroupResources implements AutoCloseable {
    private static final long THREAD_EXIT_MILLIS = 2000;

    private final GroupPlan plan;
    private final Path folder;
    private final Partitions partitions = new Partitions();
    // A thread inherits its maker's group, so this also finds those that Vert.x and Netty start.
    private final ThreadGroup threads = new ThreadGroup("baton");
    private final List<BatonNode> nodes = new CopyOnWriteArrayList<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    GroupResources(GroupPlan plan) {
        this.plan = plan;
        try {
            folder = Files.createTempDirectory("baton-testkit-");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    GroupPlan plan() {
        return plan;
    }

    Path folder() {
        return folder;
    }

    Partitions partitions() {
        return partitions;
    }

    List<BatonNode> newNodes(String kind, int count) {
        return Stream.generate(() -> new BatonNode(this, kind))
                .limit(count)
                .peek(nodes::add)
                .toList();
    }

    void startTogether(List<BatonNode> some) {
        join(CompletableFuture.allOf(
                some.stream().map(node -> spawn(node::restart)).toArray(CompletableFuture[]::new)));
    }

    /** Runs the task on a thread of this resources, and waits for it even if interrupted. The task bounds its own time. */
    void run(Runnable task) {
        join(spawn(task));
    }

    CompletableFuture<Void> spawn(Runnable task) {
        return CompletableFuture.runAsync(task, work -> new Thread(threads, work, "baton-testkit").start());
    }

    /** Waits for a node's loop. */
    void await(CompletableFuture<?> outcome) {
        try {
            outcome.get(plan.timing().timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException failure) {
            throw unwrapped(failure);
        } catch (TimeoutException tooLong) {
            throw new IllegalStateException(
                    "A node is still busy after " + plan.timing().timeout(), tooLong);
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for a node", interruption);
        }
    }

    @Override
    public void close() {
        if (closed.getAndSet(true)) {
            return;
        }
        try {
            join(CompletableFuture.allOf(
                    nodes.stream().map(node -> spawn(node::discard)).toArray(CompletableFuture[]::new)));
        } finally {
            awaitThreads();
            deleteFolder();
        }
    }

    private void awaitThreads() {
        long deadlineNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(THREAD_EXIT_MILLIS);
        var alive = new Thread[2 * threads.activeCount() + 1];
        try {
            for (int i = threads.enumerate(alive) - 1; i >= 0; i--) {
                if (!GlobalEventExecutor.INSTANCE.inEventLoop(alive[i])) {
                    TimeUnit.NANOSECONDS.timedJoin(alive[i], deadlineNanos - System.nanoTime());
                }
            }
            // Netty's thread for announcing a loop's end would idle for a second. Interrupted, it ends if it is idle.
            var submitted = new CompletableFuture<Void>();
            GlobalEventExecutor.INSTANCE.execute(() -> {
                // If it ended before execute returns, that would start another.
                submitted.join();
                Thread.currentThread().interrupt();
            });
            submitted.complete(null);
            GlobalEventExecutor.INSTANCE.awaitInactivity(THREAD_EXIT_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
        }
    }

    private void deleteFolder() {
        try (Stream<Path> contents = Files.walk(folder)) {
            for (Path path : contents.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void join(CompletableFuture<?> outcome) {
        try {
            outcome.join();
        } catch (CompletionException failure) {
            throw unwrapped(failure);
        }
    }

    private static IllegalStateException unwrapped(Exception wrapper) {
        Throwable cause = Objects.requireNonNullElse(wrapper.getCause(), wrapper);
        return cause instanceof IllegalStateException plain
                ? plain
                : new IllegalStateException(cause.getMessage(), cause);
    }
}
