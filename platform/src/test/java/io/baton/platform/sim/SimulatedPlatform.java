package io.baton.platform.sim;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.platform.Workers;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The whole platform of one run of a node on a simulated host. To restart the node, kill this and make another. */
public final class SimulatedPlatform implements Platform {
    private final SimulatedNetwork network;
    private final SimulatedProcess process;
    /** Runs the workers, which go on while the loop is blocked. */
    private final SimulatedProcess beside;

    private final SimulatedDisk disk;
    private final SimulatedWorkers workers;
    private final SimulatedLoop loop;
    private final SimulatedSockets sockets;
    private final SimulatedOwnProcess ownProcess;
    private final RandomGenerator random;

    /** The disk outlives the run. */
    public SimulatedPlatform(SimulatedNetwork network, String host, SimulatedDisk hostDisk) {
        this.network = network;
        process = network.start(host);
        beside = network.start(host);
        disk = hostDisk.usedWhile(process::isAlive);
        workers = new SimulatedWorkers(network, process, beside, () -> loop().nanoTime());
        loop = new SimulatedLoop(process, workers);
        sockets = new SimulatedSockets(network, process, beside, loop);
        ownProcess = new SimulatedOwnProcess(network);
        random = new SplittableRandom(network.random().nextLong());
    }

    @Override
    public EventLoop loop() {
        return loop;
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public SimulatedSockets network() {
        return sockets;
    }

    @Override
    public Disk disk() {
        return disk;
    }

    @Override
    public Workers workers() {
        return workers;
    }

    @Override
    public SimulatedOwnProcess process() {
        return ownProcess;
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Whether the code that asks is run by this node's loop or by one of its workers. */
    public boolean isCaller() {
        return network.isRunning(process) || network.isRunning(beside);
    }

    /** Like SIGSTOP. */
    public void freeze() {
        process.freeze();
        beside.freeze();
    }

    public void thaw() {
        beside.thaw();
        process.thaw();
    }

    public void jumpWallClock(long millis) {
        process.jumpWallClock(millis);
    }

    /** Like kill -9, and gives back the node's threads and native memory. The node must not call it itself. */
    public void kill() {
        if (process.isAlive()) {
            process.kill();
            beside.kill();
            releaseOnceUnwound();
        }
    }

    private void releaseOnceUnwound() {
        if (process.isInBlockingCall()) {
            network.after(1, this::releaseOnceUnwound);
            return;
        }
        workers.end();
        loop.resources().release();
    }
}
