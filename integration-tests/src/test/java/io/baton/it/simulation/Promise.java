package io.baton.it.simulation;

import java.util.ArrayList;
import java.util.List;

/** What clients have been shown, against which every reply and every master is checked. */
final class Promise {
    /** The promise does not hold. */
    static final class Broken extends AssertionError {
        Broken(String how) {
            super("The promise is broken: " + how);
        }
    }

    private final List<Write> writes = new ArrayList<>(List.of(new Write(0, null)));
    private Write shown = writes.get(0);
    private long shownInEpoch;

    Write append(Write data) {
        var write = new Write(writes.size(), data);
        writes.add(write);
        return write;
    }

    /** Zero is the empty data. */
    Write withId(int id) {
        return writes.get(id);
    }

    long shownInEpoch() {
        return shownInEpoch;
    }

    Write shown() {
        return shown;
    }

    /** A reply has shown a client this data. That of a cut-off master may be old, but never another history. */
    void onShown(Write data, long epoch) {
        if (!shown.includes(data)) {
            if (!data.includes(shown)) {
                throw new Broken("clients have seen both " + shown + " and " + data);
            }
            shown = data;
            shownInEpoch = epoch;
        }
    }

    void checkMaster(SimulatedServer master) {
        if (master.epoch() >= shownInEpoch && !master.data().includes(shown)) {
            throw new Broken(
                    master + " leads epoch " + master.epoch() + " without " + shown + " of epoch " + shownInEpoch);
        }
    }
}
