package io.baton.it.simulation;

import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.Address;
import java.util.List;

/** A host with one program on it. */
abstract class Machine {
    final World world;
    final Address address;
    SimulatedProcess process;
    private boolean frozen;

    Machine(World world, Address address) {
        this.world = world;
        this.address = address;
    }

    /** Starts the program in {@link #process}. */
    abstract void boot();

    /** Answers a command. */
    abstract void serve(Session session, List<String> words);

    void startIfDown() {
        if (process == null || !process.isAlive()) {
            world.trace(this, "starts");
            frozen = false;
            process = world.network.start(address.host());
            process.listen(address.port(), link -> new Session(link, this));
            boot();
        }
    }

    boolean isRunning() {
        return process.isAlive() && !frozen;
    }

    void kill() {
        world.trace(this, "is killed");
        process.kill();
    }

    void freeze() {
        world.trace(this, "freezes");
        frozen = true;
        process.freeze();
    }

    void thaw() {
        frozen = false;
        process.thaw();
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
