package io.baton.testkit;

import io.baton.platform.Cancellable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Which of a group's nodes, known by their ports, cannot reach each other. Any thread may use it. */
final class Partitions {
    private static final int MAINLAND = 0;

    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile Map<Integer, Integer> sideByPort = Map.of();
    private int lastSide = MAINLAND;

    synchronized void separate(List<Integer> ports) {
        Map<Integer, Integer> sides = new HashMap<>(sideByPort);
        lastSide++;
        ports.forEach(port -> sides.put(port, lastSide));
        change(sides);
    }

    synchronized void heal() {
        change(Map.of());
    }

    boolean separates(int port, int otherPort) {
        Map<Integer, Integer> sides = sideByPort;
        return !sides.getOrDefault(port, MAINLAND).equals(sides.getOrDefault(otherPort, MAINLAND));
    }

    /** The listener runs after each change, and never once it is cancelled. */
    Cancellable onChange(Runnable listener) {
        listeners.add(listener);
        return () -> forget(listener);
    }

    private synchronized void forget(Runnable listener) {
        listeners.remove(listener);
    }

    private void change(Map<Integer, Integer> sides) {
        sideByPort = sides;
        listeners.forEach(Runnable::run);
    }
}
