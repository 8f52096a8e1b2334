package io.baton.simulation;

import io.baton.platform.sim.SimulatedLink;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedPlatform;
import io.baton.protocol.Address;
import io.baton.server.config.ConfigException;
import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A node's machine, with the supervisor that starts the node. */
final class Host {
    /** Longer than the guards' timeout. */
    private static final int SLOW_LOAD_MICROS = 1500 * Setup.WRITE_HOLD_MILLIS;

    private final String name;
    private final SimulatedNode node;
    private final Folder folder;
    private final SimulatedNetwork network;
    private final Journal journal;
    private final List<Runnable> startListeners = new ArrayList<>();
    private final List<Consumer<String>> logListeners = new ArrayList<>();
    private int loadDelayMicros;
    private List<String> argumentsForOneRun = List.of();
    private boolean isFrozen;
    private boolean hasHadFullDisk;
    private boolean wasWiped;
    private int startsSinceWipe;
    private boolean isInService = true;

    Host(String name, SimulatedNode node, SimulatedNetwork network, Journal journal) {
        this.name = name;
        this.node = node;
        this.network = network;
        this.journal = journal;
        folder = new Folder(node);
        node.onLog(entry -> {
            String message = entry.substring(entry.indexOf(' ') + 1).strip();
            journal.noteLogged(this, message);
            logListeners.forEach(listener -> listener.accept(message));
        });
    }

    SimulatedNode node() {
        return node;
    }

    Folder folder() {
        return folder;
    }

    Address address() {
        return node.address();
    }

    /** The listener runs before the node has touched a file. */
    void onStart(Runnable listener) {
        startListeners.add(listener);
    }

    void onLog(Consumer<String> listener) {
        logListeners.add(listener);
    }

    boolean isRunning() {
        return node.isAlive() && !isFrozen;
    }

    /** A start that fails leaves the node down, as a process that exits does. */
    void startIfDown() {
        if (node.isAlive() || !isInService) {
            return;
        }
        journal.note(this + (loadDelayMicros > 0 ? " starts, and loads slowly" : " starts"));
        isFrozen = false;
        startsSinceWipe++;
        try {
            List<String> arguments = new ArrayList<>(argumentsForOneRun);
            arguments.addAll(List.of("--key-load-delay", Integer.toString(loadDelayMicros)));
            CompletableFuture<Void> serving = node.launch(arguments.toArray(String[]::new));
            SimulatedPlatform run = node.platform();
            serving.exceptionally(failure -> {
                journal.note(this + " does not start: " + failure.getMessage());
                network.after(0, run::kill);
                return null;
            });
            startListeners.forEach(Runnable::run);
        } catch (ConfigException refused) {
            journal.note(this + " does not start: " + refused.getMessage());
        }
        loadDelayMicros = 0;
    }

    void startOnceWith(String... arguments) {
        argumentsForOneRun = List.of(arguments);
        startIfDown();
        argumentsForOneRun = List.of();
    }

    /** The delay is for each key of a dump, which has one, and for each command of an append-only file. */
    void loadSlowlyOnce(boolean isAppendOnly) {
        loadDelayMicros =
                SLOW_LOAD_MICROS / (isAppendOnly ? 5 + folder.writesToLoad(true).size() : 1);
    }

    /** The supervisor does not start a node that is out of service. */
    void setInService(boolean inService) {
        isInService = inService;
    }

    void fillDisk() {
        journal.note("the disk of " + this + " is full");
        node.disk().setFull(true);
        hasHadFullDisk = true;
    }

    boolean hasHadFullDisk() {
        return hasHadFullDisk;
    }

    void wipeFolder() {
        folder.wipe();
        wasWiped = true;
        startsSinceWipe = 0;
    }

    void copyFolderOf(Host source) {
        folder.copyFrom(source.folder);
        wasWiped |= source.wasWiped;
    }

    /**
     * A wiped server has nothing by which its group could know it, unless it was the master and is in its first run
     * since, which began without keys.
     */
    boolean mayPassForAStranger(boolean wasMaster) {
        return wasWiped && !(wasMaster && startsSinceWipe == 1);
    }

    void kill() {
        journal.note(this + " is killed");
        node.kill();
    }

    /** It loses what it had not synced, and no close reaches its peers. */
    void losePower() {
        journal.note(this + " loses power");
        node.links().forEach(SimulatedLink::goSilent);
        node.kill();
        node.disk().losePower(network.random());
    }

    void freezeFor(long millis) {
        if (isRunning()) {
            journal.note(this + " freezes for " + millis + " ms");
            SimulatedPlatform run = node.platform();
            run.freeze();
            isFrozen = true;
            network.after(millis, () -> {
                isFrozen &= run != node.platform();
                run.thaw();
            });
        }
    }

    /** The reply to one command, or nothing if the node is down or does not answer soon. */
    Optional<Resp> ask(String... command) {
        if (!isRunning()) {
            return Optional.empty();
        }
        try (SimulatedConnection connection = node.connect()) {
            return Optional.of(connection
                    .timeout(Duration.ofMillis(Setup.DOWN_AFTER_MILLIS))
                    .call(command));
        } catch (UncheckedIOException silent) {
            return Optional.empty();
        }
    }

    /** Like {@link #ask}, for an operator's command, which belongs in the story. */
    void tell(String... command) {
        journal.note(this + " is told " + String.join(" ", command));
        ask(command).filter(Resp::isError).ifPresent(error -> journal.note(this + " answers " + error.text()));
    }

    /** Empty if the server does not answer. */
    Map<String, String> replicationInfo() {
        return ask("INFO", "replication")
                .filter(reply -> !reply.isError())
                .map(Resp::infoFields)
                .orElse(Map.of());
    }

    /** The writes in the server's data, in order; nothing if it does not serve them. */
    Optional<List<String>> writes() {
        return ask("LRANGE", Writes.KEY, "0", "-1").filter(Resp::isAggregate).map(Resp::texts);
    }

    @Override
    public String toString() {
        return name + "@" + node.host();
    }
}
