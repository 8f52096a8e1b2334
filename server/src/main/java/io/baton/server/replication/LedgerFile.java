package io.baton.server.replication;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.disk.DiskErrors;
import io.baton.replication.durable.Ledger;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import java.io.IOException;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file in {@code dir} that holds a member's {@link Ledger}. A server that was never in durable mode has none. */
final class LedgerFile {
    private static final Logger LOG = LoggerFactory.getLogger(LedgerFile.class);
    private static final long RETRY_MILLIS = 1000;

    private final Disk disk;
    private final EventLoop loop;
    private final Path path;
    private boolean failing;

    /** The path is fixed here, since a ledger left behind at another could be taken for the latest. */
    LedgerFile(Config config, EventLoop loop, Disk disk) {
        this.disk = disk;
        this.loop = loop;
        path = config.path("baton-" + ClientOptions.mainPort(config) + ".ledger");
    }

    /** Blocks, so it is for start-up. */
    Ledger read() {
        return GuardStateFile.read(
                        disk,
                        path,
                        Ledger::parse,
                        "counts toward no majority until it has heard from every member and synced")
                .orElse(Ledger.BLANK);
    }

    void save(Ledger ledger, Runnable done) {
        loop.offload(
                () -> write(ledger),
                written -> {
                    failing = false;
                    done.run();
                },
                failure -> {
                    if (!failing) {
                        LOG.warn(
                                "Cannot write {}: {}. Until then, this member acknowledges nothing.",
                                path,
                                failure.toString());
                    }
                    failing = true;
                    loop.schedule(RETRY_MILLIS, () -> save(ledger, done));
                });
    }

    /** Blocks, so it is for the exit. */
    void saveNow(Ledger ledger) {
        try {
            write(ledger);
        } catch (IOException failure) {
            LOG.warn(
                    "Cannot write {}: {}. This member may have to sync before it counts again.",
                    path,
                    DiskErrors.reason(failure));
        }
    }

    private Path write(Ledger ledger) throws IOException {
        GuardStateFile.write(disk, path, ledger.toLines());
        return path;
    }
}
