package io.baton.it.simulation;

import io.baton.platform.sim.SimulatedLink;
import io.baton.replication.RefusedException;
import io.baton.replication.durable.Members;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** All that can befall a world: its network's, hosts' and disks' failures, and its operators' commands. */
final class Faults {
    private final World world;
    private final List<Runnable> kinds = List.of(
            this::isolate,
            this::isolate,
            this::cutOneRoute,
            this::heal,
            this::crash,
            this::crash,
            this::loseAllPower,
            this::loseDisk,
            this::stopInOrder,
            this::stall,
            this::breakLink,
            this::askSentinelsToFailOver,
            this::promoteByHand,
            this::misdirect,
            this::reviveOldMaster,
            this::swapRoles,
            this::changeMembers,
            this::changeMembers);

    Faults(World world) {
        this.world = world;
    }

    void injectOne() {
        world.any(kinds).run();
    }

    void repairAll() {
        heal();
        world.machines().forEach(Machine::thaw);
        world.machines().forEach(Machine::startIfDown);
    }

    private void isolate() {
        List<Machine> island = new ArrayList<>(List.of(victim()));
        world.machines().stream()
                .filter(machine -> world.random.nextInt(5) == 0)
                .forEach(island::add);
        List<Machine> outside = world.machines().stream()
                .filter(machine -> !island.contains(machine))
                .toList();
        island.forEach(inside -> cutOff(inside, outside));
    }

    private void cutOneRoute() {
        Machine from = victim();
        Machine to = world.any(world.machines());
        if (!from.equals(to)) {
            world.trace(from, "cannot reach " + to);
            world.network.cut(from.address.host(), to.address.host());
        }
    }

    private void heal() {
        world.trace("the network", "heals");
        world.network.heal();
    }

    private void crash() {
        Machine machine = world.random.nextInt(4) == 0 ? world.any(world.sentinels) : victim();
        machine.kill();
        later(machine::startIfDown);
    }

    private void loseAllPower() {
        if (world.servers.stream().allMatch(server -> server.hasAppendOnlyFile)) {
            for (SimulatedServer server : world.servers) {
                server.kill();
                later(server::startIfDown);
            }
        }
    }

    /** A majority of blank servers cannot tell itself from a new group, so only one disk is missing at a time. */
    private void loseDisk() {
        if (world.servers.stream().allMatch(server -> server.disk.ledger.knowsItsPromises() && server.epoch() > 0)) {
            SimulatedServer server = victim();
            server.wipe();
            later(server::startIfDown);
        }
    }

    private void stopInOrder() {
        SimulatedServer server = victim();
        if (server.isRunning()) {
            world.trace(server, "saves");
            server.stopInOrder();
            later(server::startIfDown);
        }
    }

    private void stall() {
        Machine machine = world.random.nextBoolean() ? victim() : world.any(world.machines());
        machine.freeze();
        later(machine::thaw);
    }

    private void breakLink() {
        List<SimulatedLink> links = world.network.links();
        if (!links.isEmpty()) {
            world.any(links).breakAfter(world.random.nextInt(200));
        }
    }

    private void askSentinelsToFailOver() {
        world.sentinels.stream()
                .filter(sentinel -> sentinel.isRunning() && world.random.nextInt(3) > 0)
                .forEach(SimulatedSentinel::failOver);
    }

    /** As a Redis sentinel does: no fence, no look at the data, and the others are told to follow in their own time. */
    private void promoteByHand() {
        SimulatedServer chosen = world.any(world.servers);
        command(chosen, "is promoted by hand", () -> chosen.replication.promote());
        for (SimulatedServer other : world.servers) {
            if (!other.equals(chosen) && world.random.nextInt(3) > 0) {
                world.network.after(
                        world.random.nextInt(100),
                        () -> command(
                                other, "is told to follow " + chosen, () -> other.replication.follow(chosen.address)));
            }
        }
    }

    /** As a sentinel does that has not heard of a failover: points a replica at another server that calls itself master. */
    private void misdirect() {
        SimulatedServer replica = world.any(world.servers);
        for (SimulatedServer other : world.servers) {
            if (!replica.replication.isMaster()
                    && other.replication.isMaster()
                    && !other.address.equals(replica.replication.master())) {
                command(replica, "is told to follow " + other, () -> replica.replication.follow(other.address));
                return;
            }
        }
    }

    /** Chance seldom lines this up: a master is replaced unawares, and a voter of its successor is sent back to it. */
    private void reviveOldMaster() {
        SimulatedServer old = victim();
        if (!old.leads()) {
            return;
        }
        cutOff(old, world.machines());
        BooleanSupplier isReplaced = () -> world.promise.shownInEpoch() > old.epoch();
        if (world.network.runUntil(isReplaced, Duration.ofMillis(4 * World.DOWN_AFTER_MILLIS))) {
            heal();
            cutOff(old, world.sentinels);
            for (SimulatedServer replica : world.servers) {
                if (!replica.replication.isMaster()) {
                    command(replica, "is told to follow " + old, () -> replica.replication.follow(old.address));
                }
            }
            world.network.runFor(Duration.ofMillis(world.random.nextInt(4 * World.DOWN_AFTER_MILLIS)));
        }
    }

    private void cutOff(Machine machine, List<? extends Machine> others) {
        world.trace(machine, "is cut off from " + others);
        others.stream()
                .filter(other -> !other.equals(machine))
                .forEach(other -> world.network.cutBothWays(machine.address.host(), other.address.host()));
    }

    private void swapRoles() {
        SimulatedServer server = victim();
        command(server, "gets FAILOVER", () -> server.replication.failOver(null, 300, false));
    }

    private void changeMembers() {
        SimulatedServer server = victim();
        List<String> names = new ArrayList<>(server.disk.ledger.members().names());
        SimulatedServer changed = world.any(world.servers);
        boolean isNew = !names.remove(changed.address.toString());
        if (isNew) {
            names.add(changed.address.toString());
        }
        if (names.size() >= 2
                && server.isRunning()
                && server.replication.isMaster()
                && (!isNew || changed.isRunning())) {
            if (isNew) {
                changed.configure(Members.of(names));
            }
            server.configure(Members.of(names));
        }
    }

    private void command(SimulatedServer server, String what, Runnable command) {
        try {
            if (server.isRunning()) {
                world.trace(server, what);
                command.run();
            }
        } catch (RefusedException refused) {
            world.trace(server, refused);
        }
    }

    /** Every other time, a master. */
    private SimulatedServer victim() {
        List<SimulatedServer> masters =
                world.servers.stream().filter(SimulatedServer::leads).toList();
        return world.any(masters.isEmpty() || world.random.nextBoolean() ? world.servers : masters);
    }

    private void later(Runnable repair) {
        world.network.after(
                world.random.nextInt(world.random.nextBoolean() ? 50 : 2 * World.DOWN_AFTER_MILLIS), repair);
    }
}
