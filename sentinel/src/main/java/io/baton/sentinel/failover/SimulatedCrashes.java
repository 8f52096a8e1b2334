package io.baton.sentinel.failover;

import io.baton.sentinel.config.CrashPoint;
import java.util.Set;

/** The points at which {@code SENTINEL SIMULATE-FAILURE} has asked the process to end. */
public final class SimulatedCrashes {
    private final Runnable endProcess;
    private Set<CrashPoint> points = Set.of();

    public SimulatedCrashes(Runnable endProcess) {
        this.endProcess = endProcess;
    }

    public Set<CrashPoint> points() {
        return points;
    }

    public void arrange(Set<CrashPoint> wanted) {
        points = Set.copyOf(wanted);
    }

    void crash() {
        endProcess.run();
    }
}
