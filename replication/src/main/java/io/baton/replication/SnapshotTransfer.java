package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends one snapshot to all replicas that waited for it together. The slowest of them sets the pace. */
final class SnapshotTransfer implements SnapshotReader.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotTransfer.class);

    private final SnapshotReader.SnapshotKind kind;
    private final DataHistory position;
    private final String endMark;
    private final SnapshotReader reader;
    private final List<ConnectedReplica> receivers = new CopyOnWriteArrayList<>();
    private boolean sending;
    private boolean awaitingChunk;
    private boolean over;

    SnapshotTransfer(
            ReplicationEnvironment environment,
            SnapshotReader.SnapshotKind kind,
            DataHistory position,
            boolean isForValkey) {
        this.kind = kind;
        this.position = position;
        this.endMark = environment.randomId();
        this.reader = environment.node().snapshot(position, kind, isForValkey, this);
    }

    boolean isSending() {
        return sending;
    }

    boolean isSendingFile() {
        return sending && kind == SnapshotReader.SnapshotKind.DISK;
    }

    /** A latecomer can share a file that is still being saved, provided that the stream since its start is kept. */
    boolean canBeJoined() {
        return kind == SnapshotReader.SnapshotKind.DISK
                && !sending
                && receivers.stream().anyMatch(replica -> replica.neededOffset() == position.offset());
    }

    void add(ConnectedReplica replica) {
        receivers.add(replica);
        replica.beginFullSync(this, position);
    }

    void remove(ConnectedReplica replica) {
        receivers.remove(replica);
        if (receivers.isEmpty() && !over) {
            over = true;
            reader.cancel();
            if (kind != SnapshotReader.SnapshotKind.DISK) {
                LOG.warn("Diskless rdb transfer, last replica dropped, killing fork child.");
            }
        }
        readIfAllHaveRoom();
    }

    void readIfAllHaveRoom() {
        if (sending && !over && !awaitingChunk && receivers.stream().allMatch(ConnectedReplica::hasRoom)) {
            awaitingChunk = true;
            reader.read();
        }
    }

    @Override
    public void onReady(long sizeBytes) {
        sending = true;
        onChunk(Bytes.of(
                kind == SnapshotReader.SnapshotKind.DISK ? "$" + sizeBytes + "\r\n" : "$EOF:" + endMark + "\r\n"));
    }

    @Override
    public void onChunk(Bytes chunk) {
        awaitingChunk = false;
        receivers.forEach(replica -> replica.send(chunk));
        readIfAllHaveRoom();
    }

    @Override
    public void onEnd() {
        over = true;
        boolean endsWithMark = kind != SnapshotReader.SnapshotKind.DISK;
        if (endsWithMark) {
            LOG.info("Diskless rdb transfer, done reading from pipe, {} replicas still up.", receivers.size());
            onChunk(Bytes.of(endMark));
        }
        receivers.forEach(replica -> replica.onSnapshotSent(endsWithMark));
    }

    @Override
    public void onFailed(String reason) {
        over = true;
        LOG.warn("SYNC failed. BGSAVE child returned an error: {}", reason);
        receivers.forEach(replica -> replica.failFullSync(!sending));
    }
}
