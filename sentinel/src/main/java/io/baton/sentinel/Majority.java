package io.baton.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A durable group's members, by a set of their reports: whom they would elect, and whether one is elected already. */
final class Majority {
    private final MonitoredGroup group;
    private final Map<MonitoredServer, Membership> reports;

    Majority(MonitoredGroup group, Map<MonitoredServer, Membership> reports) {
        this.group = group;
        this.reports = reports;
    }

    /** By the last reports of the servers that answer. */
    static Majority inReach(MonitoredGroup group) {
        Map<MonitoredServer, Membership> reports = new LinkedHashMap<>();
        for (MonitoredServer server : group.servers().all()) {
            Membership membership = server.membership();
            if (membership != null && server.probe().isKeepingUp()) {
                reports.put(server, membership);
            }
        }
        return new Majority(group, reports);
    }

    /** The highest epoch that any of them has promised. */
    long promisedEpoch() {
        return reports.values().stream()
                .mapToLong(Membership::promisedEpoch)
                .filter(LocalSentinel::isEpoch)
                .max()
                .orElse(0);
    }

    /** The replica to promote, or the one at {@code target} if that is given; null if no majority would elect it. */
    @Nullable
    MonitoredServer best(@Nullable Address target) {
        MonitoredServer wanted = target == null ? null : group.servers().find(target);
        return group.servers().all().stream()
                // A master that was made a replica by hand may still be the only one that can be elected.
                .filter(server -> server != group.master() || server.upstream() != null)
                .filter(replica -> (target == null || replica == wanted) && objection(replica) == null)
                .min(Comparator.comparing(MonitoredServer::rejectedReconfiguration)
                        .thenComparing(this::positionOf, Membership.Position.ORDER.reversed())
                        .thenComparingLong(MonitoredServer::priority)
                        .thenComparing(replica -> !replica.reportsMaster())
                        .thenComparing(MonitoredServer::runId, String.CASE_INSENSITIVE_ORDER))
                .orElse(null);
    }

    /** A replica that leads in a later epoch than the master's, as after an override; null if there is none. */
    @Nullable
    MonitoredServer elected() {
        ServerInfo masterInfo = group.master().info();
        Membership ofMaster = masterInfo == null ? null : masterInfo.membership();
        long latest = Math.max(promisedEpoch(), ofMaster == null ? 0 : ofMaster.epoch() + 1);
        return group.replicas().stream()
                .filter(replica -> {
                    Membership report = reports.get(replica);
                    return report != null
                            && report.isElected()
                            && report.epoch() >= latest
                            && (report.isLeading() || (ofMaster != null && !hasMajority(report)));
                })
                .findFirst()
                .orElse(null);
    }

    /** Why the replica cannot be promoted, or null if it can. */
    @Nullable
    String objection(MonitoredServer replica) {
        Membership report = reports.get(replica);
        if (report == null) {
            return replica.liveInfo() != null && replica.membership() == null
                    ? "it has no sync-members"
                    : "it does not answer";
        }
        if (!report.counts()) {
            return report.position() == null ? "it has not synced since it lost its data" : "it is not a member";
        }
        if (replica.priority() == 0) {
            return "its replica-priority is 0";
        }
        return hasMajority(report)
                ? null
                : "fewer than " + report.majority()
                        + " members answer, have kept their data, and hold no more than it does";
    }

    private boolean hasMajority(Membership candidate) {
        return reports.values().stream()
                        .filter(report -> report.supports(candidate))
                        .map(Membership::name)
                        .distinct()
                        .count()
                >= candidate.majority();
    }

    private Membership.Position positionOf(MonitoredServer replica) {
        return requireNonNull(requireNonNull(reports.get(replica)).position());
    }
}
