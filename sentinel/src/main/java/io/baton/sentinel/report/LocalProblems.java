package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Epochs;
import io.baton.sentinel.failover.SimulatedCrashes;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.monitor.PeerDiscovery;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.TiltDetector;
import java.util.ArrayList;
import java.util.List;

/** Says in words what is wrong with this sentinel itself, as far as that hinders the failover of a group. */
public final class LocalProblems {
    private final LocalSentinel local;
    private final SimulatedCrashes crashes;
    private final TiltDetector tilt;
    private final StateSaver saver;
    private final PeerDiscovery peers;
    private final Clock clock;

    public LocalProblems(
            LocalSentinel local,
            SimulatedCrashes crashes,
            TiltDetector tilt,
            StateSaver saver,
            PeerDiscovery peers,
            Clock clock) {
        this.local = local;
        this.crashes = crashes;
        this.tilt = tilt;
        this.saver = saver;
        this.peers = peers;
        this.clock = clock;
    }

    List<String> find(CheckupResult checkup) {
        List<String> problems = new ArrayList<>();
        if (tilt.isActive()) {
            problems.add(
                    "This sentinel is in TILT mode after a stall or a jump of the clock, and only listens for now.");
        }
        String failure = saver.failure();
        if (failure != null) {
            problems.add("This sentinel cannot save its state, so it cannot vote or lead: " + failure);
        } else if (checkup.isSaveOverdue()) {
            problems.add("This sentinel's disk is slow or stuck, and each vote waits for it.");
        }
        if (!Epochs.isValid(local.currentEpoch() + 1)) {
            problems.add("This sentinel's epoch is the highest there is, so no election can follow."
                    + " Stop all sentinels, and lower the epochs in their files.");
        }
        if (!crashes.points().isEmpty()) {
            problems.add(
                    "This sentinel would crash in a failover that it leads, as SENTINEL SIMULATE-FAILURE told it to.");
        }
        Address duplicate = peers.duplicateOfLocal(clock.monotonicMillis());
        if (duplicate != null) {
            problems.add("The sentinel at " + duplicate + " has the same myid as this one, so they ignore each other."
                    + " Remove the \"sentinel myid\" line from the file of one of them, and restart it.");
        }
        return problems;
    }
}
