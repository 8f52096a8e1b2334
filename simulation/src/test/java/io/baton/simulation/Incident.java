package io.baton.simulation;

import java.util.List;
import java.util.function.Consumer;

/** One thing that befalls a group: a fault, or an operator's action. */
enum Incident {
    HANDOVER(Operator::askForHandover, Needs.SENTINELS),
    SENTINEL_FAILOVER(Operator::forceFailover, Needs.SENTINELS),
    FAILOVER_COMMAND(Operator::swapRoles, Needs.SENTINELS),
    SHUTDOWN_WITH_HANDOVER(Operator::shutDownWithHandover, Needs.SENTINELS),
    ORDERLY_RESTART(Operator::restartInOrder),
    PROMOTION_BY_HAND(Operator::promoteByHand, Needs.SENTINELS),
    REVIVED_OLD_MASTER(Operator::reviveOldMaster, Needs.SENTINELS),
    CHANGED_MEMBERS(Operator::changeMembers, Needs.DURABLE_MODE),
    DISABLED_COMMAND(Operator::disableCommandOnReplica, Needs.DURABLE_MODE),
    NEW_PASSWORD(Operator::setPassword, Needs.CALM),
    WIPED_FOLDER(Operator::wipeFolder),
    COPIED_FOLDER(Operator::copyFolder),
    OLD_DUMP(Operator::restoreOldDump),
    ORIGINAL_SERVER_CONFIGURATION(Operator::restoreServerConfiguration, Needs.SENTINELS),
    ORIGINAL_SENTINEL_CONFIGURATION(Operator::restoreSentinelConfiguration, Needs.SEVERAL_SENTINELS),
    STATELESS_SENTINELS(Operator::restoreAllSentinelConfigurations, Needs.SENTINELS),
    REPEATED_MONITOR_LINE(Operator::repeatMonitorLine, Needs.SENTINELS),
    MOVED_SERVER(Operator::moveServer, Needs.SENTINELS),
    MOVED_SENTINEL(Operator::moveSentinel, Needs.SENTINELS),
    SWAPPED_ADDRESSES(Operator::swapAddresses, Needs.SENTINELS),
    REPLACED_SENTINELS(Operator::replaceSentinels, Needs.CALM),
    RETIRED_SENTINELS(World::retireSentinels, Needs.CALM, Needs.SENTINELS),

    SERVER_CRASH(Faults::crashServer),
    SENTINEL_CRASH(Faults::crashSentinel, Needs.SENTINELS),
    LEADER_CRASH(Faults::crashLeaderMidFailover, Needs.SENTINELS),
    POWER_CUT(Faults::cutPowerOfOne),
    POWER_CUT_EVERYWHERE(Faults::cutPowerOfAll),
    FREEZE(Faults::freeze),
    CLOCK_JUMP(Faults::jumpClock, Needs.SENTINELS),
    PARTITION(Faults::partition),
    MOVING_PARTITION(Faults::movePartition),
    OUTRUN_SUCCESSOR(Faults::outrunSuccessor, Needs.SENTINELS, Needs.DURABLE_MODE),
    OVERLAPPING_SNAPSHOTS(Faults::overlapSnapshots, Needs.SENTINELS, Needs.DURABLE_MODE, Needs.CALM),
    ONE_WAY_CUT(Faults::cutOneWay),
    LAGGING_REPLICA(Faults::delayOneReplica),
    SLOW_NETWORK(Faults::slowDownNetwork),
    HALF_OPEN_LINKS(Faults::silenceLinks),
    RESET_LINKS(Faults::resetLinks),
    FULL_DISK(Faults::fillDisk),
    STRANGER_AT_MASTERS_ADDRESS(Faults::passAddressToStranger, Needs.SENTINELS);

    /** What an incident presupposes. */
    private enum Needs {
        /** It involves a sentinel, or leaves the servers in roles that only a sentinel would put right. */
        SENTINELS,
        SEVERAL_SENTINELS,
        DURABLE_MODE,
        /** It befalls only a group that has settled. */
        CALM
    }

    private final Consumer<World> effect;
    private final List<Needs> needs;

    Incident(Consumer<World> effect, Needs... needs) {
        this.effect = effect;
        this.needs = List.of(needs);
    }

    /** Whether an episode of just these incidents is a planned handover, which must lose nothing. */
    static boolean isPlannedHandover(List<Incident> episode) {
        List<Incident> rest =
                episode.stream().dropWhile(LAGGING_REPLICA::equals).toList();
        int lagging = episode.size() - rest.size();
        // SENTINEL FAILOVER goes ahead without a replica that does not catch up, as the manual says.
        return rest.size() == 1
                && switch (rest.get(0)) {
                    case HANDOVER, FAILOVER_COMMAND, SHUTDOWN_WITH_HANDOVER -> lagging <= 1;
                    case SENTINEL_FAILOVER -> lagging == 0;
                    default -> false;
                };
    }

    boolean canStrike(World world, boolean isCalm) {

        return needs.stream().allMatch(need -> switch (need) {
            case SENTINELS -> !world.sentinels().isEmpty();
            case SEVERAL_SENTINELS -> world.sentinels().size() > 1;
            case DURABLE_MODE -> world.setup().isDurable();
            case CALM -> isCalm;
        });
    }

    void strike(World world) {
        world.journal().note("-- " + name());
        effect.accept(world);
    }
}
