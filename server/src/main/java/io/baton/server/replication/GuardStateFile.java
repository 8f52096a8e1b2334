package io.baton.server.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.disk.AtomicFile;
import io.baton.platform.disk.DiskErrors;
import io.baton.replication.guard.GuardState;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores the guards' state in {@code dir}. The file's name holds the port, because servers may share a folder. */
final class GuardStateFile {
    private static final Logger LOG = LoggerFactory.getLogger(GuardStateFile.class);
    private static final long RETRY_MILLIS = 5000;

    private final Disk disk;
    private final Config config;
    private final EventLoop loop;
    private @Nullable GuardState unsaved;
    private boolean busy;
    private boolean failing;

    GuardStateFile(Config config, EventLoop loop, Disk disk) {
        this.disk = disk;
        this.config = config;
        this.loop = loop;
    }

    /** Blocks, so it is for start-up. */
    Optional<GuardState> read() {
        return read(disk, path(), GuardState::parse, "starts as one that no sentinel has watched");
    }

    /** {@code withoutIt} says what the server does if the file is removed. */
    static <T> Optional<T> read(Disk disk, Path path, Function<List<String>, T> parse, String withoutIt) {
        try (InputStream content = disk.read(path)) {
            return Optional.of(parse.apply(
                    new String(content.readAllBytes(), ISO_8859_1).lines().toList()));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException | IllegalArgumentException damage) {
            String reason = damage instanceof IOException failure ? DiskErrors.reason(failure) : damage.getMessage();
            throw new ConfigException(
                    "Cannot read the state file " + path + ": " + reason
                            + ". It holds no keys; without it, this server " + withoutIt + ".",
                    damage);
        }
    }

    static void write(Disk disk, Path path, List<String> lines) throws IOException {
        AtomicFile.replace(disk, path, (String.join("\n", lines) + "\n").getBytes(ISO_8859_1));
    }

    void save(GuardState state) {
        unsaved = state;
        if (!busy) {
            writeLatest();
        }
    }

    private void writeLatest() {
        GuardState state = unsaved;
        unsaved = null;
        busy = state != null;
        if (state == null) {
            return;
        }
        Path path = path();
        Callable<Path> write = () -> {
            write(disk, path, state.toLines());
            return path;
        };
        loop.offload(write, written -> onWritten(), failure -> onFailed(path, state, failure));
    }

    private void onWritten() {
        failing = false;
        writeLatest();
    }

    private void onFailed(Path path, GuardState state, Throwable failure) {
        if (!failing) {
            LOG.warn(
                    "Cannot write the state file {}: {}. Until then, a restart is not guarded.",
                    path,
                    failure.toString());
        }
        failing = true;
        unsaved = Objects.requireNonNullElse(unsaved, state);
        loop.schedule(RETRY_MILLIS, this::writeLatest);
    }

    private Path path() {
        return config.path("baton-" + ClientOptions.mainPort(config) + ".state");
    }
}
