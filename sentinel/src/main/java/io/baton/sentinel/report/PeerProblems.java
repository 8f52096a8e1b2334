package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.PeerFindings;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.link.NodeError;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.monitor.PeerDiscovery;
import java.util.ArrayList;
import java.util.List;

/** Says in words why the other sentinels would not agree that the master is down, elect a leader, or be a good one. */
public final class PeerProblems {
    private final MonitoredGroup group;
    private final PeerDiscovery discovery;
    private final HostResolver resolver;
    private final Clock clock;

    public PeerProblems(MonitoredGroup group, PeerDiscovery discovery, HostResolver resolver, Clock clock) {
        this.group = group;
        this.discovery = discovery;
        this.resolver = resolver;
        this.clock = clock;
    }

    List<String> find(CheckupResult checkup) {
        List<String> problems = new ArrayList<>();
        PeerSentinels peers = group.peers();
        for (PeerSentinel peer : peers.all()) {
            if (peer.link().isResponsive()) {
                examineHellos(peer, problems);
            } else {
                NodeError error = peer.link().error();
                NodeError trouble = error.isNone() ? NodeError.other("No reply to PING") : error;
                problems.add(Wording.failedLink("sentinel", peer.address(), trouble, Wording.PEER_CREDENTIALS));
            }
        }
        checkup.peers().forEach((peer, findings) -> examineAnswer(peer, findings, problems));
        for (Address refused : discovery.refusedNames(clock.monotonicMillis())) {
            problems.add("The sentinel at " + refused + " is not counted." + Wording.NAME_ADVICE);
        }
        if (peers.responsiveWithLocal() < group.votesNeeded()) {
            problems.add("No leader can be elected: that takes " + group.votesNeeded()
                    + " votes (the quorum, and a majority), and only " + peers.responsiveWithLocal() + " of "
                    + (peers.all().size() + 1) + " known sentinels can be reached."
                    + " Start the others, or drop those that are gone for good with SENTINEL FORGET.");
        }
        return problems;
    }

    /** What the other sentinels find, except for what has been said. Any of them may be the one that leads. */
    List<String> relay(CheckupResult checkup, List<String> alreadySaid) {
        List<String> relayed = new ArrayList<>();
        checkup.peers()
                .forEach((peer, findings) -> findings.problems().stream()
                        .filter(problem -> !alreadySaid.contains(problem))
                        .forEach(problem -> relayed.add("Sentinel " + peer.address() + " reports: " + problem)));
        return relayed;
    }

    private void examineHellos(PeerSentinel peer, List<String> problems) {
        Hello hello = peer.lastHello();
        if (!discovery.isRecent(peer.helloAt(), clock.monotonicMillis())) {
            problems.add("Sentinel " + peer.address() + " answers, but has sent no hello lately. It may have stopped"
                    + " watching this group, or another sentinel may have its address; then use SENTINEL FORGET.");
        } else if (hello == null) {
            problems.add("Sentinel " + peer.address() + " has not said yet which master it watches.");
        } else if (!group.master().isAt(hello.master())) {
            problems.add("Sentinel " + peer.address() + " watches " + hello.master() + " (epoch " + hello.configEpoch()
                    + "), not " + group.master().address() + " (epoch " + group.configEpoch()
                    + "), so it does not vote on this master."
                    + (resolver.mayUse(hello.master()) ? "" : Wording.NAME_ADVICE));
        }
    }

    private void examineAnswer(PeerSentinel peer, PeerFindings findings, List<String> problems) {
        if (!findings.error().isNone()) {
            problems.add("Sentinel " + peer.address() + " cannot be asked for its vote: "
                    + Wording.explain(findings.error(), Wording.PEER_CREDENTIALS));
        } else if (findings.seesMasterDown() && !group.master().isDown()) {
            problems.add("Sentinel " + peer.address() + " sees the master down.");
        }
    }
}
