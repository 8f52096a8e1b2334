package io.baton.platform.sim;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Simulated time, and the hosts, names, delays and partitions between {@link SimulatedProcess}es. */
public final class SimulatedNetwork {
    private static final long START_MILLIS = 86_400_000;

    /** Sees bytes as they leave their sender, and may damage them. */
    public interface Tap {
        /** Returns what travels on. */
        Bytes onSent(SimulatedLink from, Bytes data);
    }

    private record Event(long atMillis, long order, Runnable task) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return atMillis == other.atMillis
                    ? Long.compare(order, other.order)
                    : Long.compare(atMillis, other.atMillis);
        }
    }

    private record Route(String from, String to) {}

    private final Random random;
    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private final Map<Address, SimulatedProcess> listeners = new HashMap<>();
    private final Map<String, String> names = new HashMap<>();
    private final Set<Route> cutRoutes = new HashSet<>();
    private final Set<SimulatedLink> links = new LinkedHashSet<>();
    private final List<Runnable> invariants = new ArrayList<>();
    private final List<Tap> taps = new ArrayList<>();
    private long nowMillis = START_MILLIS;
    private long eventCount;
    private SimulatedProcess running;
    private int maxDelayMillis = 1;
    private int nextPort = 40_000;
    private long nextProcessId = 1000;

    public SimulatedNetwork(long seed) {
        // Random's first values are alike for neighbouring seeds.
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    public Random random() {
        return random;
    }

    public long nowMillis() {
        return nowMillis;
    }

    /** Starts a process on the host with this IP address. To restart one, kill it and start another. */
    public SimulatedProcess start(String host) {
        return new SimulatedProcess(this, host);
    }

    /** Each delivery takes between nothing and this long. */
    public void maxDelayMillis(int millis) {
        maxDelayMillis = millis;
    }

    /** Makes the name resolve to the IP address, or to nothing if that is null. */
    public void name(String name, String host) {
        names.put(name, host);
    }

    /** Holds back all traffic in one direction, as TCP does, until {@link #heal}. */
    public void cut(String from, String to) {
        cutRoutes.add(new Route(from, to));
    }

    public void cutBothWays(String one, String other) {
        cut(one, other);
        cut(other, one);
    }

    public void heal() {
        cutRoutes.clear();
        List.copyOf(links).forEach(SimulatedLink::pump);
    }

    /** Both ends of every open link. */
    public List<SimulatedLink> links() {
        return List.copyOf(links);
    }

    /** Runs the check after every event. */
    public void always(Runnable invariant) {
        invariants.add(invariant);
    }

    /** Shows the tap all that is sent from now on. */
    public void tap(Tap added) {
        taps.add(added);
    }

    public void after(long delayMillis, Runnable task) {
        events.add(new Event(nowMillis + Math.max(0, delayMillis), eventCount++, task));
    }

    public void runFor(Duration duration) {
        runUntil(() -> false, duration);
    }

    /** Returns whether the condition came true within the limit. */
    public boolean runUntil(BooleanSupplier condition, Duration limit) {
        long endMillis = nowMillis + limit.toMillis();
        while (!condition.getAsBoolean()) {
            if (events.isEmpty() || events.peek().atMillis() > endMillis) {
                // An event that blocked its process may have run past the end.
                nowMillis = Math.max(nowMillis, endMillis);
                return condition.getAsBoolean();
            }
            Event event = events.poll();
            nowMillis = event.atMillis();
            event.task().run();
            invariants.forEach(Runnable::run);
        }
        return true;
    }

    /** Runs a task of the process. Others' tasks run within it if it blocks. */
    void runAs(SimulatedProcess process, Runnable task) {
        SimulatedProcess blocked = running;
        running = process;
        try {
            task.run();
        } finally {
            running = blocked;
        }
    }

    boolean isRunning(SimulatedProcess process) {
        return running == process;
    }

    Bytes passTaps(SimulatedLink from, Bytes sent) {
        Bytes data = sent;
        for (Tap tap : taps) {
            data = tap.onSent(from, data);
        }
        return data;
    }

    long delayMillis() {
        return random.nextInt(maxDelayMillis + 1);
    }

    boolean reaches(String from, String to) {
        return cutRoutes.isEmpty() || !cutRoutes.contains(new Route(from, to));
    }

    List<String> lookUp(String host) {
        String found = !host.isEmpty() && Character.isDigit(host.charAt(0)) ? host : names.get(host);
        return found == null ? List.of() : List.of(found);
    }

    Map<Address, SimulatedProcess> listeners() {
        return listeners;
    }

    Set<SimulatedLink> openLinks() {
        return links;
    }

    long nextProcessId() {
        return nextProcessId++;
    }

    int nextPort() {
        return nextPort++;
    }
}
