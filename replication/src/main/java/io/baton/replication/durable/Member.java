package io.baton.replication.durable;

import io.baton.protocol.peer.Position;
import io.baton.replication.Replication;
import io.baton.replication.StreamPosition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This server as a member: what it has promised, whose terms it keeps, and what its data holds. */
final class Member {
    /** Stands for a missing word on the wire. */
    static final String NOBODY = "-";

    private static final Logger LOG = LoggerFactory.getLogger(Member.class);

    private final Replication replication;
    private final DurableNode node;
    private final LedgerKeeper keeper;
    private final Checkpoints checkpoints;
    private @Nullable JoinGrant terms;
    private @Nullable Position position;
    private String promisedTo = NOBODY;

    Member(Replication replication, DurableNode node, LedgerKeeper keeper) {
        this.replication = replication;
        this.node = node;
        this.keeper = keeper;
        this.checkpoints = new Checkpoints(node);
    }

    /** Judges the data that was loaded: an append-only file that ends at {@code mark}, or a dump, or neither. */
    void recover(@Nullable Position mark, @Nullable StreamPosition dump) {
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

    /** Null if it has accepted none since its start or its last promise. */
    @Nullable
    JoinGrant terms() {
        return terms;
    }

    /** Null while it may lack something that it acknowledged. */
    @Nullable
    Position position() {
        if (terms != null && ledger().recalled() && replication.historyId().equals(terms.historyId())) {
            // Whatever it acknowledged before it lost its data, the master had by the time that it joined again.
            long neededOffset = position == null ? terms.offset() : terms.startOffset();
            if (replication.offset() >= neededOffset) {
                position = new Position(terms.epoch(), replication.offset());
            }
        }
        return position;
    }

    JoinRequest application(String name) {
        return new JoinRequest(name, ledger().promisedEpoch(), promisedTo, position());
    }

    /** The fence: from now on it acknowledges no earlier master. Returns false if it has promised as much already. */
    boolean promise(long epoch, String candidate) {
        if (epoch <= ledger().promisedEpoch()) {
            return false;
        }
        leaveTerms();
        promisedTo = candidate;
        keeper.change(ledger().promising(epoch));
        return true;
    }

    /** Returns false if the terms are those of a master that it has been fenced from. */
    boolean accept(JoinGrant offered) {
        if (offered.epoch() < ledger().promisedEpoch()) {
            return false;
        }
        leaveTerms();
        terms = offered;
        promisedTo = NOBODY;
        keeper.change(ledger().accepting(offered));
        return true;
    }

    /** The position stays as it is, whatever becomes of the stream. */
    void leaveTerms() {
        position = position();
        terms = null;
    }

    /** It knows its promises again. If the group has never had a master, it cannot have lost a write either. */
    void onRecalled(boolean isFounder) {
        keeper.change(ledger().asRecalled());
        if (isFounder) {
            position = Position.ORIGIN;
            keeper.change(ledger().withFloor(position, null));
        }
    }

    /** Sends the position on its way to the disk, if that is where it counts. Not for use within a transaction. */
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

    /** The offset of the terms' epoch that it may acknowledge, or -1. The ledger must first say what a restart keeps. */
    long vouchedOffset() {
        boolean isOnDisk = node.syncsEachWrite();
        Position held = isOnDisk ? checkpoints.onDisk() : position();
        if (terms == null || held == null || held.epoch() != terms.epoch()) {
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
        if (now == null || !keeper.isSaved()) {
            return null;
        }
        node.mark(now);
        StreamPosition place = replication.position();
        keeper.assumeSaved(ledger().withFloor(now, place == null ? null : nameOf(place)));
        return ledger();
    }

    /** Durable mode is off, so the data will part from the position. Epochs must still never repeat. */
    void forget() {
        terms = null;
        position = null;
        checkpoints.clear();
        keeper.change(Ledger.BLANK.promising(ledger().promisedEpoch()));
    }

    private static String nameOf(StreamPosition place) {
        return place.id() + ":" + place.offset();
    }
}
