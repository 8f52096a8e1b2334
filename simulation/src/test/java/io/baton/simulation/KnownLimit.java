package io.baton.simulation;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** A way in which the product is known to break a rule. A story that leads there is excused from that rule. */
enum KnownLimit {
    /** Sentinels find servers only by address, so they may lose a master that has moved, or all when they keep no state. */
    SERVERS_ARE_FOUND_BY_ADDRESS(
            setup -> true,
            Set.of(Rule.GROUP_RECOVERS),
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STATELESS_SENTINELS),
    /** A sentinel without state takes whatever answers at the address in its file for its group's master. */
    NEW_SENTINEL_TRUSTS_ITS_FILE(
            setup -> true,
            Set.of(Rule.STRANGERS_ARE_LEFT_ALONE),
            Incident.ORIGINAL_SENTINEL_CONFIGURATION,
            Incident.STATELESS_SENTINELS,
            Incident.REPLACED_SENTINELS);

    private final Predicate<Setup> concerned;
    private final Set<Rule> broken;
    private final List<Incident> leadingThere;

    KnownLimit(Predicate<Setup> concerned, Set<Rule> broken, Incident... leadingThere) {
        this.concerned = concerned;
        this.broken = broken;
        this.leadingThere = List.of(leadingThere);
    }

    Set<Rule> rulesExcusedAfter(Setup setup, Incident incident) {
        return isReachedBy(setup, incident) ? broken : Set.of();
    }

    private boolean isReachedBy(Setup setup, Incident incident) {
        return concerned.test(setup) && leadingThere.contains(incident);
    }
}
