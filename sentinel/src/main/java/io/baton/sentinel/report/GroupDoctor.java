package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.choice.ReplicaChoice;
import io.baton.sentinel.failover.FailoverStatus;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.link.NodeError;
import io.baton.sentinel.monitor.DownDetector;
import java.util.ArrayList;
import java.util.List;

/** Says in words how a group is doing, and why a failover is not happening or would not happen. */
final class GroupDoctor {
    private final MonitoredGroup group;
    private final ReplicaChoice choice;
    private final DownDetector downDetector;
    private final FailoverStatus failover;
    private final LocalProblems localProblems;
    private final Clock clock;

    GroupDoctor(
            MonitoredGroup group,
            ReplicaChoice choice,
            DownDetector downDetector,
            FailoverStatus failover,
            LocalProblems localProblems,
            Clock clock) {
        this.group = group;
        this.choice = choice;
        this.downDetector = downDetector;
        this.failover = failover;
        this.localProblems = localProblems;
        this.clock = clock;
    }

    List<String> problems() {
        List<String> problems = new ArrayList<>(localProblems.find());
        examineMaster(problems);
        examineMembers(problems);
        examinePeers(problems);
        examineReplicas(problems);
        return problems;
    }

    List<String> diagnose() {
        List<String> lines = new ArrayList<>(List.of(summary()));
        List<String> problems = problems();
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

    private void examineMaster(List<String> problems) {
        MonitoredServer master = group.master();
        examineLink(problems, "the master", master.address(), master.error(), "auth-user and auth-pass");
        UpstreamReport upstream = master.upstream();
        if (upstream != null) {
            problems.add("The master reports that it is a replica of " + upstream.master() + ".");
        }
        if (master.isDown() && group.objectivelyDownSince() == 0) {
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
        }
    }

    private void examinePeers(List<String> problems) {
        PeerSentinels peers = group.peers();
        for (PeerSentinel peer : peers.all()) {
            NodeError error = peer.link().error();
            NodeError trouble = error.isNone() && peer.isDown() ? NodeError.other("No reply to PING") : error;
            examineLink(problems, "sentinel", peer.address(), trouble, "sentinel-user, sentinel-pass and requirepass");
        }
        if (peers.responsiveWithLocal() < group.votesNeeded()) {
            problems.add("No leader can be elected: that takes " + group.votesNeeded()
                    + " votes (the quorum, and a majority), and only " + peers.responsiveWithLocal() + " of "
                    + (peers.all().size() + 1) + " known sentinels can be reached."
                    + " Start the others, or drop those that are gone for good with SENTINEL FORGET.");
        }
    }

    private void examineReplicas(List<String> problems) {
        for (MonitoredServer replica : group.replicas()) {
            examineLink(problems, "replica", replica.address(), replica.error(), "auth-user and auth-pass");
            String objection = choice.objection(replica);
            if (replica.affiliation() == Affiliation.STRANGER) {
                problems.add("The server at " + replica.address() + " is a stranger with data of its own, and is left"
                        + " alone. Send it REPLICAOF to let it join, which erases that data, or use SENTINEL FORGET.");
            } else if (objection != null) {
                problems.add("Replica " + replica.address() + " cannot be promoted: " + objection + ".");
            }
        }
        if (choice.best(null) == null) {
            problems.add(group.replicas().isEmpty() ? "No replica is known." : "No replica can be promoted.");
        }
    }

    private static void examineLink(
            List<String> problems, String kind, Address address, NodeError error, String credentials) {
        if (error.isNone()) {
            return;
        }
        String advice = switch (error.problem()) {
            case NOT_LOGGED_IN, ACCESS_DENIED ->
                " It is running, but rejects this sentinel's password or user: check " + credentials + ".";
            case POSSIBLE_TLS_MISMATCH -> " If this persists, check that both ends agree on TLS.";
            default -> "";
        };
        String sentence = error.text().endsWith(".") ? error.text() : error.text() + ".";
        problems.add("The link to " + kind + " " + address + " failed: " + sentence + advice);
    }
}
