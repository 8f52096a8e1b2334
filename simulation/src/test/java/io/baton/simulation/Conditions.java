package io.baton.simulation;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Knows whether a story has kept the conditions that the manual sets, and excuses it from the rules that rest on them. */
final class Conditions {
    private static final Set<Incident> LOSING_A_FOLDER = Set.of(Incident.WIPED_FOLDER, Incident.COPIED_FOLDER);
    private static final Set<Incident> CHANGING_AN_ADDRESS = Set.of(Incident.MOVED_SERVER, Incident.SWAPPED_ADDRESSES);
    private static final Set<Incident> CHOOSING_A_MASTER =
            Set.of(Incident.PROMOTION_BY_HAND, Incident.REVIVED_OLD_MASTER);
    private static final Set<Incident> SWAPPING_ROLES =
            Set.of(Incident.FAILOVER_COMMAND, Incident.SHUTDOWN_WITH_HANDOVER);
    private static final Set<Incident> LOSING_A_SENTINELS_STATE =
            Set.of(Incident.ORIGINAL_SENTINEL_CONFIGURATION, Incident.STATELESS_SENTINELS, Incident.REPLACED_SENTINELS);
    private static final Set<Rule> RESTING_ON_THEM = Set.of(
            Rule.DURABLE_WRITES_STAY,
            Rule.HISTORY_IS_LINEARIZABLE,
            Rule.GROUP_RECOVERS,
            Rule.REPLICAS_MATCH_THEIR_MASTER,
            Rule.LOSS_TAKES_A_DECISION,
            Rule.HANDOVER_LOSES_NOTHING,
            Rule.DOCTOR_IS_RIGHT);

    private final Setup setup;
    private final Journal journal;
    private final Set<Incident> struck = EnumSet.noneOf(Incident.class);
    private boolean hasLostFolderInFounding;

    Conditions(Setup setup, Journal journal) {
        this.setup = setup;
        this.journal = journal;
    }

    /** Call it before the last incident of the episode strikes. */
    void onIncident(List<Incident> episode, boolean isFounding) {
        struck.addAll(episode);
        hasLostFolderInFounding |= isFounding && hasStruck(LOSING_A_FOLDER);
        if (isFounding || hasStruck(LOSING_A_SENTINELS_STATE)) {
            // A sentinel without state takes whatever answers at the address in its file for its group's master.
            journal.excuse(Rule.STRANGERS_ARE_LEFT_ALONE);
        }
        if (setup.isDurable()) {
            if (needsAnOperator(episode, isFounding)) {
                journal.excuse(Rule.GROUP_RECOVERS);
            }
            if (isFounding) {
                // A server that no sentinel has found yet stores no role, as in Redis.
                journal.excuse(Rule.FILES_AGREE_WITH_ROLES);
            }
            if (isFounding && setup.has(Setup.Trait.UNGUARDED_MEMBERS)) {
                // Until a group is founded, only the guards keep the data that it had before.
                journal.excuse(Rule.LOSS_TAKES_A_DECISION);
            }
            if (isFounding || hasStruck(LOSING_A_FOLDER)) {
                // A server without a ledger is of no group yet.
                journal.excuse(Rule.MEMBERS_FOLLOW_NO_STRANGER);
            }
            brokenBy(episode, isFounding).ifPresent(how -> {
                journal.note("the promise does not hold: " + how);
                RESTING_ON_THEM.forEach(journal::excuse);
            });
        }
    }

    /** Whether the founder has kept its data, its role and its address, by which the others know it. */
    boolean sparedTheFounder() {
        return !hasStruck(LOSING_A_FOLDER)
                && !hasStruck(CHOOSING_A_MASTER)
                && !hasStruck(CHANGING_AN_ADDRESS)
                && !struck.contains(Incident.OLD_DUMP)
                && !struck.contains(Incident.STRANGER_AT_MASTERS_ADDRESS);
    }

    /** A founder that loses its folder founds anew, and leaves behind a server that had joined it before. */
    boolean mayHaveFoundedTwice() {
        return hasLostFolderInFounding;
    }

    boolean hasMovedServers() {
        return hasStruck(CHANGING_AN_ADDRESS);
    }

    /** Members that sync every write lose their vote only by an operator's hand. */
    boolean mayLoseVotes() {
        return setup.persistence() != Setup.Persistence.AOF_ALWAYS
                || struck.contains(Incident.CHANGED_MEMBERS)
                || mayHaveLostAMember();
    }

    /** Whether the group may have to wait for an override. */
    boolean mayLackMajority() {
        return setup.isDurable() && (setup.has(Setup.Trait.RECOVERY_BY_ALL) ? mayHaveLostAMember() : mayLoseVotes());
    }

    private boolean mayHaveLostAMember() {
        return hasStruck(LOSING_A_FOLDER)
                || (setup.has(Setup.Trait.LISTED_ADDRESSES) && hasStruck(CHANGING_AN_ADDRESS));
    }

    /** Whether a server may have joined a stranger, or the founder was kept from founding the group. */
    private boolean needsAnOperator(List<Incident> episode, boolean isFounding) {
        if (isFounding) {
            return hasStruck(CHANGING_AN_ADDRESS)
                    || hasStruck(CHOOSING_A_MASTER)
                    || hasStruck(SWAPPING_ROLES)
                    || struck.contains(Incident.STRANGER_AT_MASTERS_ADDRESS)
                    || (setup.has(Setup.Trait.LISTED_ADDRESSES) && struck.contains(Incident.CHANGED_MEMBERS));
        }
        // A blank server joins the stranger's group, and says so.
        return episode.contains(Incident.STRANGER_AT_MASTERS_ADDRESS) && episode.contains(Incident.WIPED_FOLDER);
    }

    private Optional<String> brokenBy(List<Incident> episode, boolean isFounding) {
        if (episode.stream().filter(LOSING_A_FOLDER::contains).count() > 1) {
            return Optional.of("a majority may have lost its folders at once");
        }
        if (isFounding && hasStruck(CHOOSING_A_MASTER) && setup.hasServersForTwoGroups()) {
            return Optional.of("two masters may each found a group");
        }
        if (episode.contains(Incident.COPIED_FOLDER) && episode.size() > 1) {
            return Optional.of("a copy may start out of touch with its original");
        }
        if (episode.contains(Incident.OLD_DUMP) && setup.persistence() == Setup.Persistence.AOF_ALWAYS) {
            return Optional.of("an older append-only file is put back");
        }
        boolean mayLackTheLine = setup.mode() == Setup.Mode.DURABLE_BY_COMMAND
                && struck.contains(Incident.ORIGINAL_SERVER_CONFIGURATION);
        return mayLackTheLine && (isFounding || hasStruck(LOSING_A_FOLDER))
                ? Optional.of("a server may have neither the line nor a ledger")
                : Optional.empty();
    }

    private boolean hasStruck(Set<Incident> incidents) {
        return !Collections.disjoint(struck, incidents);
    }
}
