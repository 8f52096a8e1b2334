package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.ArrayList;
import java.util.List;

/** Says in words how a group is doing, and why a failover is not happening or would not happen. */
final class Doctor {
    private final MonitoredGroup group;
    private final Services services;
    private final List<String> problems = new ArrayList<>();

    Doctor(MonitoredGroup group) {
        this.group = group;
        services = group.services();
    }

    List<String> problems() {
        examineSelf();
        examineMaster();
        examineMembers();
        examinePeers();
        examineReplicas();
        return problems;
    }

    List<String> diagnose() {
        List<String> lines = new ArrayList<>(List.of(summary()));
        lines.addAll(
                problems().isEmpty()
                        ? List.of("No problem found: nothing stands in the way of a failover.")
                        : problems);
        return lines;
    }

    private String summary() {
        String master = "The master of " + group.name() + ", " + group.master().address() + ", ";
        if (!(group.phase() instanceof Watching)) {
            return master + "is in a failover that this sentinel started, at the step "
                    + group.phase().label() + ".";
        }
        if (!group.master().isDown()) {
            return master + "is not considered down.";
        }
        return master + "is down for " + group.health().agreeing() + " of "
                + (group.peers().all().size() + 1) + " sentinels; the quorum is "
                + group.settings().quorum() + ".";
    }

    private void examineSelf() {
        if (services.tilt().isActive()) {
            problems.add(
                    "This sentinel is in TILT mode after a stall or a jump of the clock, and only listens for now.");
        }
        String failure = services.saver().failure();
        if (failure != null) {
            problems.add("This sentinel cannot save its state, so it cannot vote or lead: " + failure);
        }
        Address twin = group.peers().twin();
        if (twin != null) {
            problems.add("The sentinel at " + twin + " has the same myid as this one, so they ignore each other."
                    + " Remove the \"sentinel myid\" line from the file of one of them, and restart it.");
        }
    }

    private void examineMaster() {
        MonitoredServer master = group.master();
        examineLink("the master", master.address(), master.error(), "auth-user and auth-pass");
        ServerInfo.Upstream upstream = master.upstream();
        if (upstream != null) {
            problems.add("The master reports that it is a replica of " + upstream.master() + ".");
        }
        if (master.isDown() && group.health().objectivelyDownSince() == 0) {
            problems.add("No failover starts, because fewer sentinels than the quorum see the master down.");
        }
        if (group.alarm().now() < group.ballot().deferUntil()) {
            problems.add(
                    "This sentinel voted for " + group.ballot().vote().leader() + ", and leaves the failover to it.");
        }
    }

    private void examineMembers() {
        Membership ofMaster = group.master().membership();
        for (MonitoredServer server : group.servers().all()) {
            Membership membership = server.membership();
            if (membership != null && !membership.problem().isEmpty()) {
                problems.add("Server " + server.address() + " reports: " + membership.problem());
            } else if (membership == null
                    && server.liveInfo() != null
                    && server == group.master()
                    && group.servers().isDurable()) {
                problems.add(
                        "The master has no sync-members, though its replicas do, so the writes that it takes can be lost.");
            }
        }
        if (group.servers().isDurable()
                && (ofMaster == null || ofMaster.isRefusing())
                && Majority.inReach(group).best(null) == null) {
            problems.add(
                    "No majority of the members is in reach with its data, so nothing is promoted. Bring members back. If they are gone for good, DURABLE OVERRIDE on the one with the most data goes on without them, and may lose writes.");
        }
    }

    private void examinePeers() {
        Peers peers = group.peers();
        for (Peer peer : peers.all()) {
            String error = peer.probe().error();
            String trouble = error.isEmpty() && peer.isDown() ? "No reply to PING" : error;
            examineLink("sentinel", peer.address(), trouble, "sentinel-user, sentinel-pass and requirepass");
        }
        if (peers.responsiveWithSelf() < peers.votesNeeded()) {
            problems.add("No leader can be elected: that takes " + peers.votesNeeded()
                    + " votes (the quorum, and a majority), and only " + peers.responsiveWithSelf() + " of "
                    + (peers.all().size() + 1) + " known sentinels can be reached."
                    + " Start the others, or drop those that are gone for good with SENTINEL FORGET.");
        }
    }

    private void examineReplicas() {
        var choice = new ReplicaChoice(group);
        for (MonitoredServer replica : group.replicas()) {
            examineLink("replica", replica.address(), replica.error(), "auth-user and auth-pass");
            String objection = choice.objection(replica);
            if (replica.standing() == Standing.STRANGER) {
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

    private void examineLink(String kind, Address address, String error, String credentials) {
        if (error.isEmpty()) {
            return;
        }
        String advice = "";
        if (error.startsWith("NOAUTH") || error.startsWith("WRONGPASS") || error.startsWith("NOPERM")) {
            advice = " It is running, but rejects this sentinel's password or user: check " + credentials + ".";
        } else if (error.startsWith("Protocol error") || error.contains("reset") || error.contains("SSL")) {
            advice = " If this persists, check that both ends agree on TLS.";
        }
        problems.add("The link to " + kind + " " + address + " failed: " + error + (error.endsWith(".") ? "" : ".")
                + advice);
    }
}
