package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.choice.DurableMajority;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.failover.FailoverStatus;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.monitor.DownDetector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Says in words how a group is doing, and why a failover is not happening or would not happen. */
public final class GroupDoctor {
    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final DownDetector downDetector;
    private final FailoverStatus failover;
    private final LocalProblems localProblems;
    private final PeerProblems peerProblems;
    private final ReplicaProblems replicaProblems;
    private final Clock clock;

    public GroupDoctor(
            MonitoredGroup group,
            ReplicaChoice choice,
            DownDetector downDetector,
            FailoverStatus failover,
            LocalProblems localProblems,
            PeerProblems peerProblems,
            Clock clock) {
        this.group = group;
        this.choice = choice;
        this.downDetector = downDetector;
        this.failover = failover;
        this.localProblems = localProblems;
        this.peerProblems = peerProblems;
        this.clock = clock;
        replicaProblems = new ReplicaProblems(group, choice);
    }

    List<String> problems(CheckupResult checkup) {
        List<String> ofGroup = new ArrayList<>();
        examineMaster(ofGroup, checkup);
        examineFailover(ofGroup);
        examineMembers(ofGroup);
        checkup.silentServers()
                .forEach(server -> ofGroup.add("Server " + server.address() + " did not answer in time."));
        ofGroup.addAll(peerProblems.find(checkup));
        ofGroup.addAll(replicaProblems.find(checkup));
        return Stream.of(localProblems.find(checkup), ofGroup, peerProblems.relay(checkup, ofGroup))
                .flatMap(List::stream)
                .toList();
    }

    List<String> diagnose(CheckupResult checkup) {
        List<String> lines = new ArrayList<>(List.of(summary()));
        List<String> problems = problems(checkup);
        lines.addAll(
                problems.isEmpty() ? List.of("No problem found: nothing stands in the way of a failover.") : problems);
        return lines;
    }

    private String summary() {
        String master = "The master of " + group.name() + ", " + group.master().address() + ", ";
        String phase = failover.phaseLabel();
        if (phase != null) {
            return master + "is in a failover that this sentinel started, at the step " + phase + ".";
        }
        if (!group.master().isDown()) {
            return master + "is not considered down.";
        }
        return master + "is down for " + downDetector.agreeing() + " of "
                + (group.peers().all().size() + 1) + " sentinels; the quorum is "
                + group.settings().quorum() + ".";
    }

    private void examineMaster(List<String> problems, CheckupResult checkup) {
        MonitoredServer master = group.master();
        ServerReport info = master.liveInfo();
        if (!master.error().isNone()) {
            problems.add(
                    Wording.failedLink("the master", master.address(), master.error(), Wording.SERVER_CREDENTIALS));
        } else if (info == null || !master.link().isResponsive()) {
            problems.add("The master does not answer.");
        } else if (info.data().isLoading()) {
            problems.add("The master is loading its data.");
        } else if (!checkup.pauseRefusal().isNone()) {
            problems.add("The master refuses CLIENT PAUSE, so a handover would give up or lose writes: "
                    + Wording.explain(checkup.pauseRefusal(), Wording.SERVER_CREDENTIALS));
        }
        if (isLoopback(master.announcedAddress())
                && group.peers().all().stream()
                        .map(PeerSentinel::address)
                        .anyMatch(peer -> Hosts.isIpAddress(peer.host()) && !isLoopback(peer))) {
            problems.add("The master is watched at a loopback address, which means another server on each host.");
        }
        UpstreamReport upstream = master.upstream();
        if (upstream != null) {
            problems.add("The master reports that it is a replica of " + upstream.master() + ".");
        }
    }

    private void examineFailover(List<String> problems) {
        if (failover.phaseLabel() != null) {
            problems.add("A failover is under way.");
        } else if (group.objectivelyDownSince() != 0) {
            problems.add("The master is down, and has not been replaced yet.");
        } else if (group.master().isDown()) {
            problems.add("No failover starts, because fewer sentinels than the quorum see the master down.");
        }
        if (clock.monotonicMillis() < failover.deferUntil()) {
            problems.add("This sentinel voted for " + group.vote().leader() + ", and leaves the failover to it.");
        }
    }

    private void examineMembers(List<String> problems) {
        MemberReport ofMaster = group.master().memberReport();
        for (MonitoredServer server : group.servers()) {
            MemberReport member = server.memberReport();
            if (member != null && !member.problem().isEmpty()) {
                problems.add("Server " + server.address() + " reports: " + member.problem());
            } else if (member == null && server.liveInfo() != null && server == group.master() && group.isDurable()) {
                problems.add(
                        "The master has no sync-members, though its replicas do, so the writes that it takes can be lost.");
            }
        }
        if (group.isDurable() && (ofMaster == null || ofMaster.isRefusing()) && choice.best(null) == null) {
            problems.add(
                    "No majority of the members is in reach with its data, so nothing is promoted. Bring members back. If they are gone for good, DURABLE OVERRIDE on the one with the most data goes on without them, and may lose writes.");
        } else if (ofMaster != null
                && ofMaster.isLeading()
                && choice.best(null) != null
                && !DurableMajority.ofReachable(group).outlastsMaster()) {
            problems.add(
                    "Without the master, the members that answer and have their data are no majority, so they could elect nobody. The members are "
                            + String.join(", ", ofMaster.addresses()) + ".");
        }
    }

    private static boolean isLoopback(Address address) {
        String host = address.host();
        return host.equals("::1") || host.equals("localhost") || (Hosts.isIpAddress(host) && host.startsWith("127."));
    }
}
