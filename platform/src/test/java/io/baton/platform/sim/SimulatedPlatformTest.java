package io.baton.platform.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.Cancellable;
import io.baton.platform.EventLoop;
import io.baton.platform.Mutex;
import io.baton.platform.Workers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SimulatedPlatformTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final SimulatedNetwork network = new SimulatedNetwork(1);
    private final SimulatedDisk disk = new SimulatedDisk();
    private final SimulatedPlatform platform = new SimulatedPlatform(network, "10.0.0.1", disk);
    private final EventLoop loop = platform.loop();
    private final Workers workers = platform.workers();
    private final List<String> events = new ArrayList<>();

    @AfterEach
    void endThreads() {
        platform.kill();
    }

    @Test
    void aHoldPutsOffTasksUntilItsRelease() {
        loop.hold();
        loop.execute(() -> events.add("task"));
        Cancellable timer = loop.schedule(5, () -> events.add("cancelled timer"));
        loop.executeDespiteHold(() -> events.add("despite"));
        network.runFor(SECOND);
        assertThat(events).containsExactly("despite");

        timer.cancel();
        loop.release();
        assertThat(events).containsExactly("despite", "task");
    }

    @Test
    void aLoopThatWaitsForAWorkerRunsNothingElse() {
        long startMillis = network.nowMillis();
        loop.execute(() -> {
            loop.schedule(1, () -> events.add("timer"));
            events.add(workers.await(CompletableFuture.supplyAsync(
                    () -> {
                        workers.sleep(TimeUnit.MILLISECONDS.toNanos(300));
                        return "worker";
                    },
                    workers.newWorker("slow"))));
            events.add("loop");
        });
        network.runUntil(() -> events.size() == 3, SECOND);

        assertThat(events).containsExactly("worker", "loop", "timer");
        assertThat(network.nowMillis() - startMillis).isBetween(300L, 310L);
    }

    @Test
    void aMutexKeepsASecondWorkerOutWhileTheFirstWaits() {
        Mutex mutex = workers.newMutex();
        for (int i = 0; i < 2; i++) {
            workers.newWorker("rival").execute(() -> {
                mutex.lock();
                events.add("in");
                workers.sleep(TimeUnit.MILLISECONDS.toNanos(50));
                events.add("out");
                mutex.unlock();
            });
        }
        network.runFor(SECOND);
        assertThat(events).containsExactly("in", "out", "in", "out");
    }

    @Test
    void slicesOfEndlessWorkLetTimePass() {
        loop.execute(this::workForever);
        loop.schedule(20, () -> events.add("timer"));
        assertThat(network.runUntil(() -> !events.isEmpty(), SECOND)).isTrue();
    }

    @Test
    void aKillEndsAWaitingWorkerAndLeavesWhatItWrote() {
        var hasEnded = new AtomicBoolean();
        loop.offload(
                () -> {
                    platform.disk().write(Path.of("/before"), new byte[] {'x'});
                    try {
                        return workers.<String>newMailbox().take();
                    } finally {
                        hasEnded.set(true);
                        platform.disk().delete(Path.of("/before"));
                    }
                },
                events::add,
                failure -> events.add("failed"));
        network.runFor(SECOND);

        platform.kill();
        network.runFor(SECOND);

        assertThat(events).isEmpty();
        assertThat(disk.contents()).isEqualTo(Map.of(Path.of("/before"), "x"));
        assertThat(hasEnded).isTrue();
    }

    private void workForever() {
        long startNanos = loop.nanoTime();
        while (loop.nanoTime() - startNanos < TimeUnit.MILLISECONDS.toNanos(1)) {
            Thread.onSpinWait();
        }
        loop.schedule(0, this::workForever);
    }
}
