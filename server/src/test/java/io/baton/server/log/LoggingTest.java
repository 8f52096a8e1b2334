package io.baton.server.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import io.baton.platform.jdk.JdkDisk;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TimeZone;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LoggingTest {
    private static final Logger LOG = LoggerFactory.getLogger(LoggingTest.class);

    private final Config config = new Config(LogOptions.ALL, new JdkDisk());

    @TempDir
    Path folder;

    @Test
    void lineHasRedisLayoutAndNoControlCharacters() {
        String message = ConfigText.fromUnicode("é\n1:M forged\033");

        assertThat(new LineLayout(
                                42,
                                TimeZone.getTimeZone("UTC"),
                                LogOptions.LineFormat.LEGACY,
                                LogOptions.TimeFormat.LEGACY)
                        .line('S', 1_707_102_245_006L, Level.INFO, message))
                .isEqualTo("42:S 05 Feb 2024 03:04:05.006 * é\\x0a1:M forged\\x1b\n");
    }

    @Test
    void levelCanChangeForBatonAlone() throws IOException {
        Path file = logTo("baton.log");
        try (Logging logging = Logging.start(config)) {
            logging.role(() -> 'X');
            LOG.debug("too fine");
            config.setAll(List.of("loglevel", "debug"), false);
            LOG.trace("finest");
            LoggerFactory.getLogger("io.netty").info("chatter");
            LoggerFactory.getLogger("io.netty").warn("trouble");
        }
        assertThat(Files.readString(file)).matches("\\d+:X .* \\. finest\n\\d+:X .* # trouble\n");
    }

    @Test
    void librariesLogWarningsOnly() {
        var provider = new BareLogback();
        provider.initialize();
        Logger library = provider.getLoggerFactory().getLogger("io.netty");

        assertThat(library.isInfoEnabled()).isFalse();
        assertThat(library.isWarnEnabled()).isTrue();
    }

    @Test
    void logFollowsItsNameThroughARotation() throws IOException {
        Path file = logTo("baton.log");
        try (Logging logging = Logging.start(config)) {
            logging.role(() -> 'M');
            LOG.info("before");
            await().until(() -> Files.size(file) > 0);
            Files.move(file, folder.resolve("baton.log.1"));
            LOG.info("after");
        }
        assertThat(Files.readString(file)).contains("after").doesNotContain("before");
    }

    @Test
    void fileThatCannotBeOpenedStopsTheStart() {
        logTo("absent/baton.log");

        assertThatThrownBy(() -> Logging.start(config))
                .hasMessageStartingWith("Can't open the log file: No such file or directory");
    }

    @Test
    void stuckLogDropsMessagesAndSaysHowMany() {
        var disk = new Semaphore(0);
        var written = new StringBuffer();
        LogWriter.Destination stuck = lines -> {
            disk.acquireUninterruptibly();
            written.append(new String(lines, UTF_8));
        };
        try (var writer = new LogWriter(stuck, lost -> lost + " lost")) {
            writer.start();
            writer.offer("first");
            await().until(disk::hasQueuedThreads);
            for (int i = 0; i < 5; i++) {
                writer.offer("x".repeat(LogWriter.MAX_QUEUED_CHARS / 2));
            }
            disk.release(2);
        }
        assertThat(written.toString().replace("x", "")).isEqualTo("first3 lost");
    }

    private Path logTo(String name) {
        Path file = folder.resolve(name);
        config.set(LogOptions.FILE, file.toString());
        return file;
    }
}
