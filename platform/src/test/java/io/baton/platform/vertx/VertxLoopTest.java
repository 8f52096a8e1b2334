package io.baton.platform.vertx;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class VertxLoopTest {
    @Test
    void theRememberedTimeIsTheWallClocks() {
        var loop = new VertxLoop(new CompletableFuture<>());
        try {
            long wrong = 0;
            for (int i = 0; i < 500_000; i++) {
                long before = System.currentTimeMillis();
                long told = loop.wallMillisAt(System.nanoTime());
                wrong += told < before || told > System.currentTimeMillis() ? 1 : 0;
            }
            assertThat(wrong).isZero();
        } finally {
            loop.close().join();
        }
    }

    @Test
    void aTaskThatTheJvmFailsIsABreakdownAndSoIsTheEndOfTheThread() {
        var breakdown = new CompletableFuture<Throwable>();
        var loop = new VertxLoop(breakdown);
        var exhausted = new OutOfMemoryError("Java heap space");
        try {
            loop.execute(() -> {
                throw exhausted;
            });
            assertThat(breakdown).succeedsWithin(Duration.ofSeconds(30)).isSameAs(exhausted);
            assertThat(loop.hasLostAThread()).isFalse();
        } finally {
            loop.close().join();
        }
        assertThat(loop.hasLostAThread()).isTrue();
    }
}
