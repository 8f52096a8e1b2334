package io.baton.simulation;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A way in which the product is known to break a rule. A search leaves out the incidents that lead there. */
enum KnownLimit {
    /** Durable mode knows its members by their addresses, trusts their files, and elects nobody without sentinels. */
    MEMBERS_HAVE_NO_IDS(
            Setup::isDurable,
            Incident.COPIED_FOLDER,
            Incident.OLD_DUMP,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS,
            Incident.RETIRED_SENTINELS),
    /** A member that starts from a file without {@code sync-members} leaves durable mode. */
    FILE_OUTRANKS_LEDGER(
            setup -> setup.mode() == Setup.Mode.DURABLE_BY_COMMAND, Incident.ORIGINAL_SERVER_CONFIGURATION),
    /** Sentinels take a server of their own group for a stranger, or lose it, once its address or its id has changed. */
    SERVERS_ARE_FOUND_BY_ADDRESS(
            setup -> true,
            Incident.COPIED_FOLDER,
            Incident.MOVED_SERVER,
            Incident.SWAPPED_ADDRESSES,
            Incident.STRANGER_AT_MASTERS_ADDRESS),
    /** Sentinels whose master calls itself a replica may find nobody to promote. */
    NAMED_MASTER_IS_A_REPLICA(setup -> true, Incident.STATELESS_SENTINELS, Incident.ORIGINAL_SERVER_CONFIGURATION),
    /** {@code FAILOVER} takes any replica, whatever its priority. */
    FAILOVER_IGNORES_PRIORITY(setup -> setup.has(Setup.Trait.BACKUP_REPLICA), Incident.FAILOVER_COMMAND),
    /** A write at the torn end of an append-only file is loaded, but the server's history does not count it. */
    TORN_WRITE_HAS_NO_HISTORY(
            setup -> !setup.isDurable() && setup.persistence().isAppendOnly(),
            Incident.POWER_CUT,
            Incident.POWER_CUT_EVERYWHERE),
    /** A server whose disk is full tries only once to store its new role. */
    ROLE_IS_STORED_ONCE(setup -> true, Incident.FULL_DISK);

    private final Predicate<Setup> concerned;
    private final List<Incident> leadingThere;

    KnownLimit(Predicate<Setup> concerned, Incident... leadingThere) {
        this.concerned = concerned;
        this.leadingThere = List.of(leadingThere);
    }

    /** The incidents that lead such a group to no limit but those that are lifted. */
    static Set<Incident> incidentsFor(Setup setup, Set<KnownLimit> lifted) {
        Set<Incident> incidents = EnumSet.allOf(Incident.class);
        Stream.of(values())
                .filter(limit -> !lifted.contains(limit) && limit.concerned.test(setup))
                .forEach(limit -> limit.leadingThere.forEach(incidents::remove));
        return incidents;
    }
}
