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
    /** Sentinels find servers only by address, so they may lose a master that has moved, or all when they keep no state. */
    SERVERS_ARE_FOUND_BY_ADDRESS(
            setup -> true,
            Set.of(Rule.GROUP_RECOVERS),
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STATELESS_SENTINELS);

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
