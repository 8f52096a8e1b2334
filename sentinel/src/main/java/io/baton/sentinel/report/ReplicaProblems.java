package io.baton.sentinel.report;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.monitor.CheckupResult;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says in words why a replica would not be promoted, or would lack writes if it were. */
final class ReplicaProblems {
    /** A replica acknowledges once a second. */
    private static final long MAX_ACKNOWLEDGEMENT_LAG_SECONDS = 5;

    private static final String LOSS = " Promoting it would lose writes.";

    private final MonitoredGroup group;
    private final ReplicaChoice choice;

    ReplicaProblems(MonitoredGroup group, ReplicaChoice choice) {
        this.group = group;
        this.choice = choice;
    }

    List<String> find(CheckupResult checkup) {
        List<String> problems = new ArrayList<>();
        for (MonitoredServer replica : group.replicas()) {
            examine(replica, checkup, problems);
        }
        examineThoseListedByMaster(problems);
        if (choice.best(null) == null) {
            problems.add(group.replicas().isEmpty() ? "No replica is known." : "No replica can be promoted.");
        }
        return problems;
    }

    private void examine(MonitoredServer replica, CheckupResult checkup, List<String> problems) {
        Address address = replica.address();
        if (!replica.error().isNone()) {
            problems.add(Wording.failedLink("replica", address, replica.error(), Wording.SERVER_CREDENTIALS));
        }
        if (replica.affiliation() == Affiliation.STRANGER) {
            problems.add("The server at " + address + " is a stranger with data of its own, and is left"
                    + " alone. Send it REPLICAOF to let it join, which erases that data, or use SENTINEL FORGET.");
            return;
        }
        String objection = choice.objection(replica);
        if (objection != null) {
            problems.add("Replica " + address + " cannot be promoted: " + objection + ".");
        }
        // No replica is in sync with a master that is gone, and the findings on the master say that.
        if (replica.liveInfo() != null && group.master().link().isResponsive()) {
            String gap = describeGap(replica, checkup);
            if (gap != null) {
                problems.add("Replica " + address + " " + gap + (objection == null ? LOSS : ""));
            }
        }
    }

    /** Why the replica is not getting the master's writes, or null if it is. */
    private @Nullable String describeGap(MonitoredServer replica, CheckupResult checkup) {
        UpstreamReport upstream = replica.upstream();
        if (upstream == null) {
            return "reports that it is a master.";
        }
        if (!replica.follows(group.master())) {
            return "follows " + upstream.master() + ", not the master.";
        }
        String refusal = requireNonNull(replica.info()).guards().refusal();
        if (!refusal.isEmpty()) {
            return "does not follow the master. " + refusal;
        }
        if (upstream.fullSync() != null) {
            return "is still receiving the master's data.";
        }
        if (!upstream.isLinkUp()) {
            String state = upstream.linkDownMillis() < 0
                    ? "has never synced with the master: its link is down."
                    : "is not in sync: its link to the master is down.";
            return state + " Its log says why; check masterauth, masteruser and that user's rights.";
        }
        if (checkup.laggingReplicas().contains(replica)) {
            return "lags: it has not received writes that the master took before this examination began.";
        }
        boolean isUnheard = listedByMaster().stream()
                .anyMatch(status -> replica.isAt(status.address())
                        && status.isOnline()
                        && status.lagSeconds() > MAX_ACKNOWLEDGEMENT_LAG_SECONDS);
        return isUnheard ? "takes its link for up, but the master has not heard from it for seconds." : null;
    }

    private void examineThoseListedByMaster(List<String> problems) {
        Set<Address> seen = new HashSet<>();
        for (ReplicaStatus status : listedByMaster()) {
            Address address = status.address();
            MonitoredServer known = group.serverAt(address);
            if (known == null) {
                problems.add(
                        "The master has the replica " + address + ", which is not watched and would not be promoted."
                                + (Hosts.isIpAddress(address.host()) ? "" : Wording.NAME_ADVICE));
            } else if (known == group.master() || !seen.add(address)) {
                problems.add("A replica announces " + address + ", which is another server's address too."
                        + " Check replica-announce-ip and replica-announce-port.");
            }
        }
    }

    private List<ReplicaStatus> listedByMaster() {
        ServerReport info = group.master().info();
        return info == null ? List.of() : info.replication().replicas();
    }
}
