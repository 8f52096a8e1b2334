package io.baton.sentinel.choice;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.Position;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Says whom a durable group's members would elect, and whether one is elected already, by a set of their reports. */
public final class DurableMajority {
    private final MonitoredGroup group;
    private final Map<MonitoredServer, MemberReport> reports;

    public DurableMajority(MonitoredGroup group, Map<MonitoredServer, MemberReport> reports) {
        this.group = group;
        this.reports = reports;
    }

    /** Goes by the last reports of the servers that answer. */
    public static DurableMajority ofReachable(MonitoredGroup group) {
        Map<MonitoredServer, MemberReport> reports = new LinkedHashMap<>();
        for (MonitoredServer server : group.servers()) {
            MemberReport member = server.memberReport();
            if (member != null && server.link().isKeepingUp() && server.affiliation() != Affiliation.STRANGER) {
                reports.put(server, member);
            }
        }
        return new DurableMajority(group, reports);
    }

    /** Whether the members that answer could elect one of themselves if the master died. */
    public boolean outlastsMaster() {
        Map<MonitoredServer, MemberReport> others = new LinkedHashMap<>(reports);
        others.remove(group.master());
        return new DurableMajority(group, others).best(null) != null;
    }

    /** The highest epoch that any of them has promised. */
    public long promisedEpoch() {
        return reports.values().stream()
                .mapToLong(MemberReport::promisedEpoch)
                .filter(Epochs::isValid)
                .max()
                .orElse(0);
    }

    /** The replica to promote, or the one at {@code target} if that is given; null if no majority would elect it. */
    public @Nullable MonitoredServer best(@Nullable Address target) {
        MonitoredServer wanted = target == null ? null : group.serverAt(target);
        MemberReport ofMaster = reports.get(group.master());
        // In a handover the chosen one is waited for, so a lead of a few bytes counts for nothing.
        boolean isHandover =
                ofMaster != null && ofMaster.isLeading() && !group.master().isDown();
        return group.servers().stream()
                // A master that was made a replica by hand may still be the only one that can be elected.
                .filter(server -> server != group.master() || server.upstream() != null)
                .filter(replica -> (target == null || replica == wanted) && objection(replica) == null)
                .min(Comparator.comparing(MonitoredServer::rejectedReconfiguration)
                        .thenComparingLong(replica ->
                                isHandover && replica.isLinkedTo(group.master()) ? replica.priority() : Long.MAX_VALUE)
                        .thenComparing(this::positionOf, Comparator.reverseOrder())
                        .thenComparingLong(MonitoredServer::priority)
                        .thenComparing(replica -> !replica.reportsMaster())
                        .thenComparing(MonitoredServer::runId, String.CASE_INSENSITIVE_ORDER))
                .orElse(null);
    }

    /** A replica that leads in a later epoch than the master's, as after an override; null if there is none. */
    public @Nullable MonitoredServer elected() {
        ServerReport masterInfo = group.master().info();
        MemberReport ofMaster = masterInfo == null ? null : masterInfo.member();
        long latest = Math.max(promisedEpoch(), ofMaster == null ? 0 : ofMaster.epoch() + 1);
        return group.replicas().stream()
                .filter(replica -> {
                    MemberReport report = reports.get(replica);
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
        MemberReport report = reports.get(replica);
        if (report == null) {
            return replica.liveInfo() != null && replica.memberReport() == null
                    ? "it has no sync-members"
                    : "it does not answer";
        }
        if (!report.countsTowardMajority() && !wouldRecover(report)) {
            return report.position() == null ? "it has not synced since it lost its data" : "it is not a member";
        }
        // One that was a replica before the founding began has a copy from then.
        boolean hasEarlierCopy = report.epoch() == 0 && replica.identity().keys() > 0;
        if (Position.ORIGIN.equals(report.position()) && !hasEarlierCopy && !canGetFoundingData(report)) {
            return "it has not got the data that the group was founded on";
        }
        if (replica.priority() == 0) {
            return "its replica-priority is 0";
        }
        return hasMajority(report) || report.couldCatchUpWith(reports.values()) || wouldRecover(report)
                ? null
                : "fewer than " + report.majority()
                        + " members answer, have kept their data, and hold no more than it does";
    }

    private boolean canGetFoundingData(MemberReport candidate) {
        return candidate.couldCatchUpWith(reports.values())
                && reports.values().stream()
                        .anyMatch(donor -> donor.countsTowardMajority() && !Position.ORIGIN.equals(donor.position()));
    }

    private boolean wouldRecover(MemberReport candidate) {
        MemberReport.Extras extras = candidate.extras();
        List<String> answering =
                reports.values().stream().map(MemberReport::name).toList();
        return extras != null
                && extras.recoversByItself()
                && needsAnotherMaster()
                && candidate.members().contains(candidate.name())
                && answering.containsAll(candidate.members())
                && reports.values().stream()
                                .filter(MemberReport::countsTowardMajority)
                                .count()
                        < candidate.majority();
    }

    /** A master recovers by itself once every member follows it, but nobody is pointed at one that counts as down. */
    private boolean needsAnotherMaster() {
        MonitoredServer master = group.master();
        MemberReport ofMaster = reports.get(master);
        return master.upstream() != null
                || (ofMaster != null && !ofMaster.members().contains(ofMaster.name()))
                || (master.isDown()
                        && reports.keySet().stream().anyMatch(server -> server != master && !server.follows(master)));
    }

    private boolean hasMajority(MemberReport candidate) {
        return candidate.wouldBeElectedBy(reports.values());
    }

    private Position positionOf(MonitoredServer replica) {
        return Objects.requireNonNullElse(requireNonNull(reports.get(replica)).position(), Position.ORIGIN);
    }
}
