package io.baton.simulation;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** A way in which the product is known to break a rule. A story that leads there is excused from that rule. */
enum KnownLimit {
    /** Durable mode knows its members by their addresses, trusts their files, and elects nobody without sentinels. */
    MEMBERS_HAVE_NO_IDS(
            Setup::isDurable,
            EnumSet.allOf(Rule.class),
            Incident.COPIED_FOLDER,
            Incident.OLD_DUMP,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS,
            Incident.RETIRED_SENTINELS),
    /** A member that starts from a file without {@code sync-members} leaves durable mode. */
    FILE_OUTRANKS_LEDGER(
            setup -> setup.mode() == Setup.Mode.DURABLE_BY_COMMAND,
            EnumSet.allOf(Rule.class),
            Incident.ORIGINAL_SERVER_CONFIGURATION),
    /** Sentinels take a server of their own group for a stranger, or lose it, once its address or its id has changed. */
    SERVERS_ARE_FOUND_BY_ADDRESS(
            setup -> true,
            Set.of(Rule.GROUP_RECOVERS),
            Incident.COPIED_FOLDER,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS),
    /** Right after a failover, a sentinel demotes whoever has the old master's address, without a fresh look at it. */
    STRANGER_IS_DEMOTED(setup -> true, Set.of(Rule.STRANGERS_ARE_LEFT_ALONE), Incident.STRANGER_AT_MASTERS_ADDRESS),
    /** Sentinels whose master calls itself a replica may find nobody to promote. */
    NAMED_MASTER_IS_A_REPLICA(
            setup -> true,
            Set.of(Rule.GROUP_RECOVERS),
            Incident.STATELESS_SENTINELS,
            Incident.ORIGINAL_SERVER_CONFIGURATION),
    /** A write at the torn end of an append-only file is loaded, but the server's history does not count it. */
    TORN_WRITE_HAS_NO_HISTORY(
            setup -> setup.persistence().isAppendOnly(),
            Set.of(Rule.LOSS_TAKES_A_DECISION, Rule.LOSS_IS_IN_A_ROLLBACK_FILE),
            Incident.POWER_CUT,
            Incident.POWER_CUT_EVERYWHERE),
    /** A server whose disk is full tries only once to store its new role. */
    ROLE_IS_STORED_ONCE(setup -> true, Set.of(Rule.FILES_AGREE_WITH_ROLES), Incident.FULL_DISK);

    private final Predicate<Setup> concerned;
    private final Set<Rule> broken;
    private final List<Incident> leadingThere;

    /** A group in which any rule may break is spared those incidents. */
    KnownLimit(Predicate<Setup> concerned, Set<Rule> broken, Incident... leadingThere) {
        this.concerned = concerned;
        this.broken = broken;
        this.leadingThere = List.of(leadingThere);
    }

    boolean rulesOut(Setup setup, Incident incident) {
        return broken.size() == Rule.values().length && isReachedBy(setup, incident);
    }

    Set<Rule> rulesExcusedAfter(Setup setup, Incident incident) {
        return isReachedBy(setup, incident) ? broken : Set.of();
    }

    private boolean isReachedBy(Setup setup, Incident incident) {
        return concerned.test(setup) && leadingThere.contains(incident);
    }
}
