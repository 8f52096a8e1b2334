package io.baton.replication;

import io.baton.protocol.peer.Lineage;
import io.baton.protocol.peer.Mandate;
import org.jspecify.annotations.Nullable;

/** Decides a master's mandate and its group's id, and tells the replicas through the stream. */
public final class HistoryKeeper {
    private final ReplicationEnvironment environment;
    private final History history;
    private @Nullable Lineage announced;
    private @Nullable Mandate taken;
    private long knownEpoch;
    private boolean isInGroup;

    HistoryKeeper(ReplicationEnvironment environment, History history) {
        this.environment = environment;
        this.history = history;
    }

    /** Makes writes move the offset from now on, even while there is no replica. */
    public void keepHistory() {
        history.startRecording();
    }

    /** Sentinels watch this master. Its data gets a group's id if it has none, and never loses its history. */
    public void joinGroup(String knownGroupId) {
        isInGroup = true;
        keepHistory();
        String own = history.lineage().groupId();
        // A restored backup belongs to the group that it is restored in.
        String wanted = !knownGroupId.isEmpty() ? knownGroupId : own.isEmpty() ? environment.randomId() : own;
        if (!wanted.equals(own)) {
            history.changeLineage(history.lineage().withGroup(wanted));
        }
    }

    /** A watched group's dump may be loaded anywhere, and the replicas of such a master have nothing to guard. */
    public void dropBorrowedGroup() {
        if (!isInGroup) {
            history.changeLineage(history.lineage().withGroup(""));
        }
    }

    /** This master is a copy of another server. Its history still shows where the data came from. */
    public void leaveGroup() {
        isInGroup = false;
        dropBorrowedGroup();
    }

    /** The latest configuration epoch that the sentinels are known to have reached. */
    public void onEpoch(long configEpoch) {
        knownEpoch = configEpoch;
    }

    /** The sentinels name this master in this configuration. */
    @SuppressWarnings("ReferenceEquality") // Only the very mandate that this process took may rise.
    public void onNamed(long configEpoch) {
        Mandate mandate = history.lineage().mandate();
        if (mandate.basis() != Mandate.Basis.CONFIRMED) {
            // A hello names an address. It says nothing for older data that was loaded there after the election.
            change(mandate.confirmedIn(mandate == taken ? configEpoch : 0));
        }
    }

    /** The members of a durable group have elected this master. */
    public void onElected() {
        joinGroup("");
        takeMandate();
        onNamed(knownEpoch);
    }

    boolean isInGroup() {
        return isInGroup;
    }

    void takeMandate() {
        taken = history.lineage().mandate().next(knownEpoch, environment.clock().wallMillis());
        change(taken);
    }

    /** Waits out a pause, which is often a handover, where all replicas should stop at one offset. */
    @SuppressWarnings("ReferenceEquality") // Each change makes a new lineage.
    void announceIfDue() {
        if (isInGroup
                && history.isRecording()
                && history.lineage() != announced
                && !environment.node().writesArePaused()) {
            announced = history.lineage();
            history.buffer().write(StreamedCommands.announce(history.current()));
        }
    }

    private void change(Mandate mandate) {
        history.changeLineage(history.lineage().withMandate(mandate));
    }
}
