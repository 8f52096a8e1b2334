package io.baton.sentinel;

import io.baton.platform.sim.SimulatedProcess;

/** A program on a host of its own, which faults can befall. */
abstract class SimulatedNode {
    final Simulation world;
    final String host;
    SimulatedProcess process;
    boolean frozen;

    SimulatedNode(Simulation world, String host) {
        this.world = world;
        this.host = host;
    }

    abstract void start();

    boolean isAlive() {
        return process.isAlive();
    }

    void kill() {
        process.kill();
        thaw();
    }

    void restart() {
        kill();
        start();
    }

    void freeze() {
        frozen = isAlive();
        if (frozen) {
            process.freeze();
        }
    }

    void thaw() {
        frozen = false;
        process.thaw();
    }
}
