package io.baton.simulation;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Checks that no write vanishes from a server that lives on, except by a decision and into a rollback file. */
final class DataRules {
    private final Journal journal;
    private final Writes allWrites;
    private final boolean isAppendOnly;
    /** What each server is known to have held since it last started. */
    private final Map<Host, Set<String>> held = new LinkedHashMap<>();

    private final Set<String> rolledBack = new HashSet<>();
    private final Set<Host> excusedFromRollback = new HashSet<>();
    private boolean wasMasterChosen;
    private Set<String> presentAtLastCheck = Set.of();
    private int countAtLastCheck;

    DataRules(Journal journal, Writes allWrites, Setup setup) {
        this.allWrites = allWrites;
        this.journal = journal;
        isAppendOnly = setup.persistence().isAppendOnly();
    }

    /** Returns what takes the writes that this run of the server turns out to hold. */
    Consumer<String> onStart(Host server) {
        Set<String> writes = new LinkedHashSet<>(server.folder().writesToLoad(isAppendOnly));
        held.put(server, writes);
        return writes::add;
    }

    /** An election or an operator has chosen a master. */
    void onDecision() {
        wasMasterChosen = true;
    }

    /** Its disk is full, or it syncs before any sentinel has found it. */
    void excuseFromRollback(Host host) {
        excusedFromRollback.add(host);
    }

    /** Call it before an operator removes a server's files. */
    void readRollbackFiles() {
        held.keySet().forEach(server -> rolledBack.addAll(server.folder().writesInRollbackFiles()));
    }

    /** What each server is known to have held so far. */
    Map<Host, List<String>> heldSoFar() {
        Map<Host, List<String>> copy = new LinkedHashMap<>();
        held.forEach((server, writes) -> copy.put(server, List.copyOf(writes)));
        return copy;
    }

    /** Compares what the servers held with what they were later found to have, and starts afresh from the latter. */
    void check(Map<Host, List<String>> before, Map<Host, List<String>> after) {
        readRollbackFiles();
        Set<String> present = new HashSet<>();
        after.values().forEach(present::addAll);
        before.forEach((server, writes) -> {
            List<String> gone =
                    writes.stream().filter(write -> !present.contains(write)).toList();
            List<String> unsaved =
                    gone.stream().filter(write -> !rolledBack.contains(write)).toList();
            if (!wasMasterChosen && !gone.stream().allMatch(this::wasLostEarlier)) {
                journal.broke(Rule.LOSS_TAKES_A_DECISION, server + " erased " + Writes.describe(gone));
            }
            if (!unsaved.isEmpty() && !excusedFromRollback.contains(server)) {
                journal.broke(Rule.LOSS_IS_IN_A_ROLLBACK_FILE, server + " erased " + Writes.describe(unsaved));
            }
            gone.forEach(held.get(server)::remove);
        });
        after.forEach((server, writes) -> held.get(server).addAll(writes));
        excusedFromRollback.clear();
        wasMasterChosen = false;
        presentAtLastCheck = present;
        countAtLastCheck = allWrites.count();
    }

    /** A backup can bring back a write that was given up before, and giving it up again takes no new decision. */
    private boolean wasLostEarlier(String write) {
        return Writes.numberOf(write) <= countAtLastCheck && !presentAtLastCheck.contains(write);
    }
}
