package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.Lineage;
import io.baton.protocol.peer.Mandate;
import io.baton.protocol.resp.Requests;
import io.baton.protocol.resp.Words;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stream that led to this node's data. Two nodes with the same id and offset hold the same data. A history that
 * forked from another, at a promotion, remembers that one's id and the offset of the fork.
 */
final class History {

    private static final Logger LOG = LoggerFactory.getLogger(History.class);

    /** The last offset up to which replicas with that id may resume. */
    record Fork(String id, long offset) {}

    private final ReplicationEnvironment environment;
    private final StreamBuffer buffer = new StreamBuffer();
    private final SelectedDatabases selected = new SelectedDatabases();
    private Lineage lineage;
    private long lastWriteOffset;
    private boolean isExact = true;
    private boolean isBeyond;

    private @Nullable Fork fork;
    private boolean recording;
    private int database;
    private boolean mustSelect = true;
    private Bytes[] selectCommands = new Bytes[0];

    History(ReplicationEnvironment environment) {
        this.environment = environment;
        this.lineage = Lineage.beginningWith(environment.randomId(), Mandate.FOUNDING);
    }

    String id() {
        return lineage.id();
    }

    /** A new object after each change. */
    Lineage lineage() {
        return lineage;
    }

    void changeLineage(Lineage changed) {
        lineage = changed;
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

    DataHistory current() {
        int doubt = isBeyond ? DataHistory.BEYOND : DataHistory.INEXACT;
        return new DataHistory(lineage, offset(), lastWriteOffset, isExact ? database : doubt);
    }

    /** Where a master that has written nothing stood when it became one, which is a place that other servers know. */
    DataHistory placeBeforeLeading() {
        Lineage.Timeline parent = lineage.parent();
        int selectedThere = parent == null ? SelectedDatabases.UNKNOWN : selected.at(parent.endOffset());
        if (parent == null || lastWriteOffset > parent.endOffset() || selectedThere == SelectedDatabases.UNKNOWN) {
            return current();
        }
        List<Lineage.Timeline> earlier =
                lineage.ancestors().subList(0, lineage.ancestors().size() - 1);
        return new DataHistory(
                new Lineage(lineage.groupId(), lineage.mandate(), earlier, parent.id(), false),
                parent.endOffset(),
                lastWriteOffset,
                selectedThere);
    }

    /** The writes after this offset; null if the backlog does not hold them all. */
    @Nullable
    StreamTail tailAfter(long sharedOffset) {
        int selectedThere = selected.at(sharedOffset);
        boolean isWhole =
                recording && isExact && sharedOffset >= buffer.start() && selectedThere != SelectedDatabases.UNKNOWN;
        return isWhole ? new StreamTail(this, sharedOffset, selectedThere) : null;
    }

    /** Whether there is a backlog. Without one, writes do not move the offset, so the position means nothing. */
    boolean isRecording() {
        return recording;
    }

    void startRecording() {
        if (!recording) {
            recording = true;
            rename(lineage.mandate());
            selected.restartAt(offset(), database);
            LOG.info(
                    "Replication backlog created, my new replication IDs are '{}' and '{}'", id(), HistoryReport.NO_ID);
        }
    }

    void stopRecording() {
        recording = false;
        rename(lineage.mandate());
        buffer.restartAt(offset());
    }

    /** Takes a new id and forgets the old ones, so that no replica can continue from them. */
    void rename(Mandate mandate) {
        lineage = Lineage.beginningWith(environment.randomId(), mandate).withGroup(lineage.groupId());
        fork = null;
    }

    /** The data has been replaced by a snapshot or a file with this history. */
    void restartAt(DataHistory loaded) {
        recording = true;
        lineage = loaded.lineage();
        lastWriteOffset = loaded.lastWriteOffset();
        isExact = loaded.isExact();
        isBeyond = loaded.database() == DataHistory.BEYOND;
        fork = null;
        database = Math.max(0, loaded.database());
        buffer.restartAt(loaded.offset());
        selected.restartAt(offset(), database);
    }

    /** From here on the history has another id: that of a promoted master, this node or one above it. */
    void forkAs(String newId) {
        fork = new Fork(id(), offset());
        lineage = lineage.forkedAs(newId, offset(), lastWriteOffset);
        mustSelect = true;
    }

    /** Begins a timeline of this node's own, as a master. */
    void beginToLead() {
        forkAs(environment.randomId());
        if (!isExact || lineage.isAltered()) {
            // What the data holds beside the stream becomes a write that no backlog has, so it takes a snapshot.

            long after = offset() + DataHistory.UNPLACED_WRITE_BYTES;
            restartAt(new DataHistory(lineage.altered(false), after, after, database));
        }
    }

    /** The data has changed in a way that the stream does not account for. */
    void loseExactPlace() {
        isExact = false;
        isBeyond = false;
    }

    boolean isExact() {
        return isExact;
    }

    /** The bytes just appended have changed data. */
    void onWritten() {
        lastWriteOffset = buffer.end();
    }

    /** Why a replica at this place cannot go on from the backlog, or null if it can. */
    @Nullable
    String obstacleToContinuing(String replicaName, String replicaId, long replicaOffset) {
        if (!id().equalsIgnoreCase(replicaId)) {
            if (fork == null || !fork.id().equalsIgnoreCase(replicaId)) {
                return "Partial resynchronization not accepted: Replication ID mismatch (Replica asked for "
                        + Words.quote(Bytes.of(replicaId)).replace('"', '\'') + ", my replication IDs are '" + id()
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
            onSelected(wanted);
            mustSelect = false;
        }
    }

    /** Readers that join the stream here, as tools do, may not know which database is selected. */
    void repeatSelect() {
        mustSelect = true;
    }

    /** The bytes just appended leave this database selected. */
    void onSelected(int number) {
        if (number != database) {
            database = number;
            selected.add(offset(), number);
        }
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
