package io.baton.replication;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.Words;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replica receives and loads a snapshot. Its old data and history stand until the loader reports success. */
final class FullSyncPhase implements UpstreamPhase, SnapshotLoader.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(FullSyncPhase.class);
    private static final int MAX_HEADER_LENGTH = 1024;
    private static final long KEEP_ALIVE_MILLIS = 1000;

    private record Download(SnapshotFrame frame, SnapshotLoader loader) {}

    private final Upstream upstream;
    private final Link link;
    private final DataHistory position;
    private final StringBuilder header = new StringBuilder();

    /** What was read past the snapshot's end before reading stopped. */
    private final ByteQueue earlyStream = new ByteQueue(new ChunkPool());

    private @Nullable Download download;
    private boolean waitingForLoader;
    private boolean linkLost;
    private long keptAliveMillis;

    FullSyncPhase(Upstream upstream, Link link, DataHistory position) {
        this.upstream = upstream;
        this.link = link;
        this.position = position;
        this.keptAliveMillis = upstream.environment().now();
    }

    @Override
    public String name() {
        return "sync";
    }

    /** -1 until the master has announced the snapshot, and zero if it gave no size. */
    long totalBytes() {
        return download == null ? -1 : Math.max(0, download.frame().sizeBytes());
    }

    long receivedBytes() {
        return download == null ? 0 : download.frame().receivedBytes();
    }

    @Override
    public void onData(Bytes data) {
        if (download == null) {
            readHeader(data);
        } else if (hasArrived()) {
            earlyStream.write(data);
        } else {
            SnapshotLoader loader = download.loader();
            earlyStream.write(download.frame().unwrap(data, part -> {
                if (!part.isEmpty() && !loader.write(part)) {
                    waitForLoader();
                }
            }));
            if (hasArrived()) {
                waitForLoader();
                loader.finish();
            }
        }
    }

    @Override
    public void onClosed(String reason) {
        // A snapshot that has arrived whole is worth loading: a partial resync can follow it.
        linkLost = true;
        if (!hasArrived()) {
            upstream.retry("I/O error trying to sync with MASTER: connection lost (" + reason + ")");
        }
    }

    @Override
    public void onTick() {
        long now = upstream.environment().now();
        if (waitingForLoader) {
            upstream.excuseSilence();
        }
        if (upstream.masterIsSilent()) {
            upstream.retry("Timeout receiving bulk data from MASTER... If the problem persists try to set the "
                    + "'repl-timeout' parameter in redis.conf to a larger value.");
        } else if (download != null && now - keptAliveMillis >= KEEP_ALIVE_MILLIS) {
            keptAliveMillis = now;
            link.write(Bytes.of("\n"));
            link.flush();
        }
    }

    @Override
    public void abandon() {
        link.close();
        if (download != null) {
            download.loader().cancel();
        }
    }

    @Override
    public void onDrained() {
        if (!hasArrived()) {
            resumeReading();
        }
    }

    @Override
    public void onLoaded(@Nullable DataHistory recorded, int streamDatabase) {
        download = null;
        boolean fits =
                recorded != null && recorded.id().equals(position.id()) && recorded.offset() == position.offset();
        upstream.onDataReplaced(
                fits ? requireNonNull(recorded) : DataHistory.at(position.id(), position.offset(), streamDatabase));
        LOG.info("MASTER <-> REPLICA sync: Finished with success");
        if (upstream.endsRecovery()) {
            return;
        }
        if (linkLost) {
            upstream.retry("Connection with master lost.");
            return;
        }
        resumeReading();
        upstream.enter(new FollowingPhase(upstream, link, 0), earlyStream.take());
    }

    @Override
    public void onFailed(String reason, boolean isLasting) {
        download = null;
        String failure = "Failed trying to load the MASTER synchronization DB " + reason;
        if (isLasting) {
            upstream.halt(failure + ". Remove that from the master, then send REPLICAOF again.");
        } else {
            upstream.retry(failure);
        }
    }

    private boolean hasArrived() {
        return download != null && download.frame().isComplete();
    }

    private void readHeader(Bytes data) {
        for (int i = 0; i < data.length(); i++) {
            char next = (char) (data.at(i) & 0xFF);
            if (next != '\n' && header.length() < MAX_HEADER_LENGTH) {
                header.append(next);
            } else if (!header.isEmpty()) {
                onHeader(header.toString().strip(), data.slice(i + 1, data.length()));
                return;
            }
        }
    }

    private void onHeader(String line, Bytes rest) {
        SnapshotFrame frame = SnapshotFrame.announcedBy(line);
        if (frame == null) {
            upstream.retry(
                    line.startsWith("-")
                            ? "MASTER aborted replication with an error: " + line.substring(1)
                            : "Bad protocol from MASTER, the first byte is not '$' (we received "
                                    + Words.quote(Bytes.of(line)) + "), are you sure the host and port are right?");
            return;
        }
        download = new Download(frame, upstream.environment().node().load(position, frame.sizeBytes(), this));
        onData(rest);
    }

    private void waitForLoader() {
        waitingForLoader = true;
        link.pauseReading();
    }

    private void resumeReading() {
        waitingForLoader = false;
        upstream.excuseSilence();
        link.resumeReading();
    }
}
