package io.baton.platform.sim;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One run of a program on a simulated host: its clock, its dialer, and the faults that can befall it. */
public final class SimulatedProcess implements Clock, Dialer {
    private static final long WALL_ORIGIN_MILLIS = 1_700_000_000_000L;

    private static final Duration LONGEST_BLOCK = Duration.ofHours(1);

    private final SimulatedNetwork network;
    private final String host;
    private final Map<Integer, Consumer<Link>> acceptors = new HashMap<>();
    private final List<Runnable> missed = new ArrayList<>();
    private long wallOffsetMillis = WALL_ORIGIN_MILLIS;
    private boolean alive = true;
    private boolean frozen;
    private boolean inBlockingCall;
    private int blocksToLift;

    SimulatedProcess(SimulatedNetwork network, String host) {
        this.network = network;
        this.host = host;
    }

    public String host() {
        return host;
    }

    public boolean isAlive() {
        return alive;
    }

    public void listen(int port, Consumer<Link> acceptor) {
        if (network.listeners().putIfAbsent(new Address(host, port), this) != null) {
            throw new IllegalStateException("port " + port + " is taken on " + host);
        }
        acceptors.put(port, acceptor);
    }

    public void stopListening(int port) {
        network.listeners().remove(new Address(host, port), this);
    }

    /** Like kill -9: what was flushed still arrives, then the links close, and the ports refuse. */
    public void kill() {
        alive = false;
        network.listeners().values().removeIf(this::equals);
        network.links().stream().filter(link -> link.owner() == this).forEach(SimulatedLink::close);
    }

    /** Like SIGSTOP: the kernel goes on accepting and buffering. */
    public void freeze() {
        frozen = true;
    }

    public void thaw() {
        frozen = false;
        catchUp();
    }

    public void jumpWallClock(long millis) {
        wallOffsetMillis += millis;
    }

    @Override
    public long monotonicMillis() {
        return network.nowMillis();
    }

    @Override
    public long nanoTime() {
        return network.nowMillis() * 1_000_000;
    }

    @Override
    public long wallMillis() {
        return network.nowMillis() + wallOffsetMillis;
    }

    @Override
    public Cancellable schedule(long delayMillis, Runnable task) {
        var once = new RunOnce();
        network.after(delayMillis, () -> run(() -> once.run(task)));
        return once;
    }

    @Override
    public Cancellable resolve(String name, Consumer<List<String>> answer) {
        return schedule(network.delayMillis(), () -> answer.accept(network.lookUp(name)));
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        var outcome = new RunOnce();
        schedule(timeoutMillis, () -> outcome.run(() -> listener.onFailed(Failure.TIMED_OUT, "Connection timed out")));
        resolve(address.host(), hosts -> {
            if (hosts.isEmpty()) {
                outcome.run(() -> listener.onFailed(Failure.UNRESOLVED, "Name or service not known"));
            } else if (network.reaches(host, hosts.get(0)) && network.reaches(hosts.get(0), host)) {
                outcome.run(() -> connect(new Address(hosts.get(0), address.port()), listener));
            }
        });
        return outcome;
    }

    void run(Runnable task) {
        if (frozen || isBlocked()) {
            missed.add(task);
        } else if (alive) {
            network.runAs(this, () -> ProcessKilled.unwindTo(task));
        }
    }

    /** Runs the rest of the simulation, from within one of this process's tasks, until the condition holds. */
    void blockUntil(BooleanSupplier condition) {
        blocksToLift++;
        inBlockingCall = true;
        boolean inTime = network.runUntil(() -> !alive || (!frozen && condition.getAsBoolean()), LONGEST_BLOCK);
        inBlockingCall = false;
        // What was missed has to wait until the task that blocked has returned.
        network.after(0, () -> {
            blocksToLift--;
            catchUp();
        });
        if (!alive) {
            throw new ProcessKilled();
        }
        if (!inTime) {
            throw new AssertionError("The process on " + host + " has been blocked for " + LONGEST_BLOCK);
        }
    }

    boolean isInBlockingCall() {
        return inBlockingCall;
    }

    private boolean isBlocked() {
        return blocksToLift > 0;
    }

    private void catchUp() {
        while (!missed.isEmpty() && !frozen && !isBlocked()) {
            run(missed.remove(0));
        }
    }

    private void connect(Address target, Listener listener) {
        SimulatedProcess server = network.listeners().get(target);
        if (server == null) {
            listener.onFailed(Failure.REFUSED, "Connection refused");
            return;
        }
        var near = new SimulatedLink(network, this, new Address(host, network.nextPort()));
        var far = new SimulatedLink(network, server, target);
        near.connectTo(far);
        server.run(() -> server.acceptors.get(target.port()).accept(far));
        listener.onConnected(near);
    }
}
