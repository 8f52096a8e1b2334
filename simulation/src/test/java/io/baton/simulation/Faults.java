package io.baton.simulation;

import io.baton.platform.sim.SimulatedLink;
import io.baton.sentinel.config.Period;
import io.baton.server.harness.Resp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** The failures of hosts, disks and the network. */
final class Faults {
    private static final List<String> FAILOVER_STEPS = List.of(
            "+vote-for-leader",
            "+elected-leader",
            "+failover-state-wait-promotion",
            "+promoted-slave",
            "+switch-master");

    private static final int LONG_MESSAGE_BYTES = 30_000;

    private Faults() {}

    static void crashServer(World world) {
        crash(world, world.anyServer());
    }

    static void crashSentinel(World world) {
        crash(world, world.any(world.sentinels()));
    }

    /** The master dies, and so does the first sentinel that gets to some step of the failover. */
    static void crashLeaderMidFailover(World world) {
        String step = world.any(FAILOVER_STEPS);
        long endMillis = world.network().nowMillis() + 2 * Setup.DOWN_AFTER_MILLIS;
        List<Host> reached = new ArrayList<>();
        for (Host sentinel : world.sentinels()) {
            sentinel.onLog(message -> {
                if (message.startsWith(step)) {
                    reached.add(sentinel);
                }
            });
        }
        Host master = world.master();
        master.kill();
        if (world.network()
                .runUntil(
                        () -> !reached.isEmpty(),
                        Duration.ofMillis(endMillis - world.network().nowMillis()))) {
            world.journal().note(reached.get(0) + " gets to " + step);
            reached.get(0).losePower();
            world.startLater(reached.get(0));
        }
        world.startLater(master);
    }

    static void cutPowerOfOne(World world) {
        cutPower(world, List.of(world.anyServer()));
    }

    static void cutPowerOfAll(World world) {
        cutPower(world, world.hosts());
    }

    static void freeze(World world) {
        anyHost(world).freezeFor(world.anyDowntimeMillis());
    }

    static void jumpClock(World world) {
        Host sentinel = world.any(world.sentinels());
        // A sentinel that has just started may not have read its clock yet.
        if (sentinel.ask("PING").isPresent()) {
            long millis = (world.random().nextBoolean() ? 1 : -1)
                    * (5000L + world.random().nextInt(10_000));
            world.journal().note("the clock of " + sentinel + " jumps by " + millis + " ms");
            sentinel.node().platform().jumpWallClock(millis);
            world.electionRules().onClockJump(sentinel);
            // A second jump could undo this one before the sentinel has seen it.
            world.advance(Period.TILT_TRIGGER.defaultMillis() / 4);
        }
    }

    /** Cuts off a server, and perhaps some other nodes with it. */
    static void partition(World world) {
        Host server = world.anyServer();
        List<Host> island = world.hosts().stream()
                .filter(host -> host == server || world.random().nextInt(5) == 0)
                .toList();
        world.cutOff(island, world.hosts());
    }

    /** The faults of the network move on: what was cut off returns, and the present master is cut off instead. */
    static void movePartition(World world) {
        Host master = world.master();
        world.healNetwork();
        world.cutOff(List.of(master), world.hosts());
    }

    /** Chance seldom lines this up: a master that is cut off gets the longer stream, and then returns. */
    static void outrunSuccessor(World world) {
        Host old = world.master();
        world.cutOff(List.of(old), world.hosts());
        old.ask("PUBLISH", "news", "x".repeat(LONG_MESSAGE_BYTES));
        if (world.network().runUntil(() -> world.master() != old, Duration.ofMillis(4 * Setup.DOWN_AFTER_MILLIS))) {
            movePartition(world);
        }
    }

    /**
     * Chance seldom lines this up: a replica needs a full sync while an older snapshot is being written for another, and the
     * master dies as soon as it has loaded one.
     */
    static void overlapSnapshots(World world) {
        Host master = world.master();
        List<Host> replicas = new ArrayList<>(world.replicas());
        Collections.shuffle(replicas, world.random());
        master.tell("CONFIG", "SET", "rdb-key-save-delay", Integer.toString(1000 * Setup.DOWN_AFTER_MILLIS));
        forceFullSync(replicas.get(0));
        world.advance(Setup.DOWN_AFTER_MILLIS / 2);
        master.tell("CONFIG", "SET", "rdb-key-save-delay", "0");
        var hasLoaded = new AtomicBoolean();
        replicas.get(1).onLog(message -> hasLoaded.compareAndSet(false, message.endsWith("Finished with success")));
        forceFullSync(replicas.get(1));
        world.network().runUntil(hasLoaded::get, Duration.ofMillis(2 * Setup.DOWN_AFTER_MILLIS));
        cutPower(world, List.of(master));
    }

    static void cutOneWay(World world) {
        Host from = anyHost(world);
        for (Host to : world.hosts()) {
            if (to != from && world.random().nextBoolean()) {
                cut(world, from, to);
            }
        }
    }

    /** Holds back the master's stream to one replica, provided that another could take over. */
    static void delayOneReplica(World world) {
        List<Host> fit = world.replicas().stream()
                .filter(replica -> !world.isBackup(replica))
                .toList();
        if (fit.size() > 1) {
            cut(world, world.master(), world.any(fit));
        }
    }

    static void slowDownNetwork(World world) {
        int millis = 20 + world.random().nextInt(130);
        world.journal().note("packets and disks take up to " + millis + " ms");
        world.network().maxDelayMillis(millis);
    }

    static void silenceLinks(World world) {
        someLinks(world, "go silent").forEach(SimulatedLink::goSilent);
    }

    static void resetLinks(World world) {
        someLinks(world, "are reset")
                .forEach(link -> link.breakAfter(world.random().nextInt(200)));
    }

    static void fillDisk(World world) {
        Host host = anyHost(world);
        host.fillDisk();
        world.dataRules().excuseFromRollback(host);
    }

    /** The master dies, and for a while another group's master has its address, as happens to pods. */
    static void passAddressToStranger(World world) {
        Host master = world.master();
        master.kill();
        master.setInService(false);
        Host stranger = world.newStranger();
        stranger.node().start();
        stranger.tell("SET", "foreign", "data");
        stranger.tell("SAVE");
        stranger.kill();
        stranger.node().moveTo(master.node().host());
        if (world.setup().isDurable() && world.random().nextInt(3) > 0) {
            stranger.node()
                    .configure(
                            "sync-members " + (world.setup().has(Setup.Trait.LISTED_ADDRESSES) ? master.address() : 1));
        }
        world.advance(world.anyDowntimeMillis());
        stranger.startIfDown();
        world.advance(world.random().nextInt(4 * Setup.DOWN_AFTER_MILLIS));
        if (stranger.ask("GET", "foreign").filter(Resp::isNull).isPresent()) {
            world.journal().broke(Rule.STRANGERS_ARE_LEFT_ALONE, stranger + " erased another group's data");
        }
        for (Host server : world.setup().isDurable() ? world.servers() : List.<Host>of()) {
            if (server.ask("EXISTS", "foreign")
                    .filter(reply -> !reply.isError() && reply.number() > 0)
                    .isPresent()) {
                world.journal().broke(Rule.MEMBERS_FOLLOW_NO_STRANGER, server + " has the data of " + stranger);
            }
        }
        stranger.kill();
        master.setInService(true);
        world.startLater(master);
    }

    private static void forceFullSync(Host replica) {
        replica.tell("DEBUG", "CHANGE-REPL-ID");
        replica.tell("CLIENT", "KILL", "TYPE", "master");
    }

    private static void crash(World world, Host host) {
        host.kill();
        world.startLater(host);
    }

    private static void cutPower(World world, List<Host> hosts) {
        for (Host host : hosts) {
            host.losePower();
            if (world.servers().contains(host) && world.random().nextInt(5) == 0) {
                host.loadSlowlyOnce(world.setup().persistence().isAppendOnly());
            }
            world.startLater(host);
        }
    }

    private static void cut(World world, Host from, Host to) {
        world.journal().note("nothing from " + from + " reaches " + to);
        world.network().cut(from.node().host(), to.node().host());
    }

    private static List<SimulatedLink> someLinks(World world, String fate) {
        Host host = anyHost(world);
        world.journal().note("some links of " + host + " " + fate);
        return host.node().links().stream()
                .filter(link -> world.random().nextBoolean())
                .toList();
    }

    private static Host anyHost(World world) {
        return world.random().nextBoolean() ? world.anyServer() : world.any(world.hosts());
    }
}
