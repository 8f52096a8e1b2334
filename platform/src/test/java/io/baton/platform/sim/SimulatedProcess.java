package io.baton.platform.sim;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One run of a program on a simulated host: its clock, its dialer, and the faults that can befall it. */
public final class SimulatedProcess implements Clock, Dialer {
    private static final long WALL_ORIGIN_MILLIS = 1_700_000_000_000L;

    private final SimulatedNetwork network;
    private final String host;
    private final Map<Integer, Consumer<Link>> acceptors = new HashMap<>();
    private final List<Runnable> missedWhileFrozen = new ArrayList<>();
    private long wallOffsetMillis = WALL_ORIGIN_MILLIS;
    private boolean alive = true;
    private boolean frozen;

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
        while (!missedWhileFrozen.isEmpty() && !frozen) {
            run(missedWhileFrozen.remove(0));
        }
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
        var once = new Once();
        network.after(delayMillis, () -> run(() -> once.run(task)));
        return once;
    }

    @Override
    public Cancellable resolve(String name, Consumer<List<String>> answer) {
        return schedule(network.delayMillis(), () -> answer.accept(network.lookUp(name)));
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        var outcome = new Once();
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
        if (frozen) {
            missedWhileFrozen.add(task);
        } else if (alive) {
            task.run();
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

    /** Runs at most one task, and none once cancelled. */
    private static final class Once implements Cancellable {
        private boolean spent;

        @Override
        public void cancel() {
            spent = true;
        }

        void run(Runnable task) {
            if (!spent) {
                spent = true;
                task.run();
            }
        }
    }
}
