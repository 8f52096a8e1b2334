package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.resp.Requests;
import io.baton.protocol.resp.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stream that led to this node's data. Two nodes with the same id and offset hold the same data. A history that
 * forked from another, at a promotion, remembers that one's id and the offset of the fork.
 */
final class History {

    private static final Logger LOG = LoggerFactory.getLogger(History.class);

    /** The last offset that this history shares with the one of that id. */
    record Fork(String id, long offset) {}

    private final ReplicationEnvironment environment;
    private final StreamBuffer buffer = new StreamBuffer();
    private String id;
    private @Nullable Fork fork;
    private boolean recording;
    private int database;
    private boolean mustSelect = true;
    private Bytes[] selectCommands = new Bytes[0];

    History(ReplicationEnvironment environment) {
        this.environment = environment;
        this.id = environment.randomId();
    }

    String id() {
        return id;
    }

    long offset() {
        return buffer.end();
    }

    @Nullable
    Fork fork() {
        return fork;
    }

    StreamBuffer buffer() {
        return buffer;
    }

    StreamPosition position() {
        return new StreamPosition(id, offset(), database);
    }

    /** Whether there is a backlog. Without one, writes do not move the offset, so the position means nothing. */
    boolean isRecording() {
        return recording;
    }

    void startRecording() {
        if (!recording) {
            recording = true;
            rename();
            LOG.info("Replication backlog created, my new replication IDs are '{}' and '{}'", id, HistoryReport.NO_ID);
        }
    }

    void stopRecording() {
        recording = false;
        rename();
        buffer.restartAt(offset());
    }

    /** Takes a new id and forgets the fork, so that no replica can continue from the old history. */
    void rename() {
        id = environment.randomId();
        fork = null;
    }

    /** The data has been replaced by a snapshot from this position. */
    void restartAt(StreamPosition position) {
        recording = true;
        id = position.id();
        fork = null;
        database = position.database();
        buffer.restartAt(position.offset());
    }

    /** From here on the history has another id: that of a promoted master, this node or one above it. */
    void forkAs(String newId) {
        fork = new Fork(id, offset());
        id = newId;
        mustSelect = true;
    }

    /** Why a replica at this place cannot go on from the backlog, or null if it can. */
    @Nullable
    String obstacleToContinuing(String replicaName, String replicaId, long replicaOffset) {
        if (!id.equalsIgnoreCase(replicaId)) {
            if (fork == null || !fork.id().equalsIgnoreCase(replicaId)) {
                return "Partial resynchronization not accepted: Replication ID mismatch (Replica asked for "
                        + Words.quote(Bytes.of(replicaId)).replace('"', '\'') + ", my replication IDs are '" + id
                        + "' and '" + (fork == null ? HistoryReport.NO_ID : fork.id()) + "')";
            }
            if (replicaOffset > fork.offset()) {
                return "Partial resynchronization not accepted: Requested offset for second ID was "
                        + (replicaOffset + 1) + ", but I can reply up to " + (fork.offset() + 1);
            }
        }
        return recording && replicaOffset >= buffer.start() && replicaOffset <= offset()
                ? null
                : "Unable to partial resync with replica " + replicaName + " for lack of backlog (Replica request was: "
                        + (replicaOffset + 1) + ").";
    }

    /** On a master: makes sure that what is appended next applies to this database. */
    void select(int wanted) {
        if (wanted != database || mustSelect) {
            buffer.write(selectCommand(wanted));
            database = wanted;
            mustSelect = false;
        }
    }

    /** Readers that join the stream here, as tools do, may not know which database is selected. */
    void repeatSelect() {
        mustSelect = true;
    }

    /** On a replica: the bytes just appended leave this database selected. */
    void onSelected(int selected) {
        database = selected;
    }

    private Bytes selectCommand(int index) {
        if (index >= selectCommands.length) {
            selectCommands = Arrays.copyOf(selectCommands, index + 1);
        }
        if (selectCommands[index] == null) {
            selectCommands[index] = Requests.encode("SELECT", Integer.toString(index));
        }
        return selectCommands[index];
    }
}
