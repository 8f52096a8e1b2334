package io.baton.replication.durable;

import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.Position;
import io.baton.replication.Replication;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This server as a member: what it has promised, which master's grant it holds, and how much data it has. */
final class LocalMember {
    /** Stands for a missing word on the wire. */
    static final String NOBODY = MemberReport.NO_NAME;

    private static final Logger LOG = LoggerFactory.getLogger(LocalMember.class);

    private final Replication replication;
    private final DurableNode node;
    private final LedgerKeeper keeper;
    private final AofCheckpoints checkpoints;
    private @Nullable JoinGrant grant;
    private @Nullable Position position;
    private String promisedTo = NOBODY;

    LocalMember(Replication replication, DurableNode node, LedgerKeeper keeper) {
        this.replication = replication;
        this.node = node;
        this.keeper = keeper;
        this.checkpoints = new AofCheckpoints(node);
    }

    /** Judges the data that was loaded: an append-only file that ends at {@code mark}, or a dump, or neither. */
    void recover(@Nullable Position mark, @Nullable DataHistory dump) {

        Position floor = ledger().floor();
        if (floor == null) {
            position = null;
        } else if (mark != null && !floor.isAfter(mark) && floor.epoch() > 0) {
            position = mark;
        } else if (floor.epoch() == 0 || (dump != null && nameOf(dump).equals(ledger().dump()))) {
            position = floor;
        }
        if (position == null && ledger().epoch() > 0) {
            LOG.warn(
                    "This member may have lost writes that it acknowledged. It counts toward no majority until it has synced.");
        }
    }

    Ledger ledger() {
        return keeper.current();
    }

    /** Null if it has accepted no grant since its start or its last promise. */
    @Nullable
    JoinGrant grant() {
        return grant;
    }

    /** Null while it may lack something that it acknowledged. It keeps the last one, for when the history moves on. */
    @Nullable
    Position position() {
        if (grant != null
                && (ledger().knowsItsPromises() || grant.members().isSized())
                && replication.historyId().equals(grant.historyId())) {
            // Whatever it acknowledged before it lost its data, the master had by the time that it joined again.
            long neededOffset = position == null ? grant.offset() : grant.startOffset();
            if (replication.offset() >= neededOffset) {
                position = new Position(grant.epoch(), replication.offset());
            }
        }
        return position;
    }

    JoinRequest joinRequest(String name, JoinRequest.@Nullable Details details) {
        return new JoinRequest(name, ledger().promisedEpoch(), promisedTo, position(), details);
    }

    /** The fence: from now on it acknowledges no earlier master. Returns false if it has promised as much already. */
    boolean promise(long epoch, String candidate) {
        if (epoch <= ledger().promisedEpoch()) {
            return false;
        }
        dropGrant();
        promisedTo = candidate;
        keeper.change(ledger().promising(epoch));
        return true;
    }

    /** Returns false if it has promised a later epoch than the grant's. */
    boolean accept(JoinGrant offered) {
        if (offered.epoch() < ledger().promisedEpoch()) {
            return false;
        }
        dropGrant();
        if (ledger().epoch() > 0 && !ledger().members().overlaps(offered.members())) {
            // The group that it was in never came to be.
            position = null;
            keeper.change(ledger().withFloor(null, null).asFounder(false));
        }
        grant = offered;
        promisedTo = NOBODY;
        keeper.change(ledger().accepting(offered.epoch(), offered.members()));
        return true;
    }

    /** Drops the grant, so that the position stays as it is whatever becomes of the stream. */
    void dropGrant() {
        position = position();
        grant = null;
    }

    /** Notes that the member knows all its promises again. */
    void onRecalled() {
        keeper.change(ledger().asRecalled());
    }

    /** The group is new, so it cannot have lost a write, and may vote. */
    void beginAtOrigin() {
        position = Position.ORIGIN;
        keeper.change(ledger().withFloor(position, null));
    }

    /** Whether it has a vote only because the group is new, and has not got the founder's data yet. */
    boolean lacksFoundingData() {
        return Position.ORIGIN.equals(position()) && ledger().epoch() > 0 && !ledger().isFounder();
    }

    /** Whether a restart would find that it has acknowledged nothing. */
    boolean isAtOrigin() {
        return Position.ORIGIN.equals(ledger().floor());
    }

    /**
     * Its data is now a copy of that of another member, so it stands where that one does. One that had lost its position gets
     * none by that, since it may have acknowledged more.
     */
    void takePlaceOf(@Nullable Position donors, JoinRequest.Details details) {
        position = position == null ? null : donors;
        if (details.epoch() > ledger().epoch()) {
            keeper.change(ledger().accepting(details.epoch(), details.members()));
        }
    }

    /** Marks the position in the append-only file, if writes count only on disk. Not for use within a transaction. */
    void checkpoint() {
        if (!node.syncsEachWrite()) {
            checkpoints.clear();
            return;
        }
        Position now = position();
        // After a restart, the list of members must not be older than the data.
        if (now != null && now.epoch() <= keeper.saved().epoch()) {
            checkpoints.add(now);
        }
    }

    /**
     * Stores what a restart would keep, and returns the offset in the grant's epoch that it may acknowledge. That is -1
     * until the ledger on disk says so.
     */
    long prepareAcknowledgement() {
        boolean isOnDisk = node.syncsEachWrite();
        Position held = isOnDisk ? checkpoints.onDisk() : position();
        if (grant == null || held == null || held.epoch() != grant.epoch()) {
            return -1;
        }
        Position floor = ledger().floor();
        if (isOnDisk && (floor == null || floor.epoch() != held.epoch() || ledger().dump() != null)) {
            keeper.change(ledger().withFloor(held, null));
        } else if (!isOnDisk && floor != null && held.isAfter(floor)) {
            keeper.change(ledger().withFloor(null, null));
        }
        return keeper.isSaved() ? held.offset() : -1;
    }

    /** The ledger with which data that is saved now will count after a restart; null if there is none. */
    @Nullable
    Ledger prepareToStop() {
        Position now = position();
        // One that has acknowledged nothing counts again whatever it loads.
        if (now == null || !keeper.isSaved() || isAtOrigin()) {
            return null;
        }
        node.mark(now);
        keeper.assumeSaved(ledger().withFloor(now, replication.isRecording() ? nameOf(replication.history()) : null));
        return ledger();
    }

    /**
     * Forgets who it was and its position, because durable mode is off or the ledger is another server's. The promise
     * stays, so that no epoch repeats.
     */
    void forget() {
        grant = null;
        position = null;
        checkpoints.clear();
        keeper.change(Ledger.BLANK.promising(ledger().promisedEpoch()));
    }

    private static String nameOf(DataHistory place) {
        return place.id() + ":" + place.offset();
    }
}
