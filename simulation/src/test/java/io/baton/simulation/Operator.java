package io.baton.simulation;

import io.baton.server.harness.SimulatedNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What an operator does to a group, wisely or not. */
final class Operator {
    private Operator() {}

    static void askForHandover(World world) {
        world.any(world.sentinels()).tell("SENTINEL", "FAILOVER", world.setup().groupName(), "COORDINATED");
    }

    static void forceFailover(World world) {
        world.electionRules().onForcedFailover();
        world.any(world.sentinels()).tell("SENTINEL", "FAILOVER", world.setup().groupName());
    }

    static void swapRoles(World world) {
        world.dataRules().onDecision();
        world.master().tell("FAILOVER", "TIMEOUT", "1000");
    }

    static void shutDownWithHandover(World world) {
        Host master = world.master();
        world.dataRules().onDecision();
        master.tell("SHUTDOWN", "FAILOVER");
        awaitExit(world, master);
    }

    static void restartInOrder(World world) {
        Host server = world.anyServer();
        server.tell("SHUTDOWN");
        awaitExit(world, server);
    }

    /** As a Redis sentinel does: no fence, no look at the data, and some of the others are told to follow. */
    static void promoteByHand(World world) {
        Host chosen = world.any(world.servers().stream()
                .filter(server -> !world.isBackup(server))
                .toList());
        promote(world, chosen, other -> world.random().nextInt(3) > 0);
    }

    static void promote(World world, Host chosen, Predicate<Host> isToldToFollow) {
        changeRole(world, chosen, "NO", "ONE");
        for (Host other : world.servers()) {
            if (other != chosen && isToldToFollow.test(other)) {
                pointAt(world, other, chosen);
            }
        }
    }

    /** Chance seldom lines this up: a master is replaced unawares, and its successor's replicas are sent back to it. */
    static void reviveOldMaster(World world) {
        Host old = world.master();
        world.cutOff(List.of(old), world.hosts());
        if (world.network().runUntil(() -> world.master() != old, Duration.ofMillis(4 * Setup.DOWN_AFTER_MILLIS))) {
            Host successor = world.master();
            world.healNetwork();
            world.cutOff(List.of(old), world.sentinels());
            world.servers().stream()
                    .filter(server -> server != old && server != successor)
                    .forEach(replica -> pointAt(world, replica, old));
        }
    }

    static void pointAt(World world, Host replica, Host master) {
        changeRole(world, replica, master.node().host(), master.node().portText());
    }

    /** As the manual says: the replicas first. */
    static void switchDurableModeOn(World world) {
        String members = world.setup()
                .syncMembers(world.servers().stream().map(Host::node).toList());
        world.replicas().forEach(replica -> replica.tell("CONFIG", "SET", "sync-members", members));
        world.master().tell("CONFIG", "SET", "sync-members", members);
        world.servers().forEach(server -> server.tell("CONFIG", "REWRITE"));
    }

    static void changeMembers(World world) {
        if (world.setup().has(Setup.Trait.LISTED_ADDRESSES)) {
            changeAddresses(world);
        } else if (world.random().nextBoolean()) {
            world.master()
                    .tell(
                            "CONFIG",
                            "SET",
                            "sync-members",
                            Integer.toString(2 + world.random().nextInt(4)));
        } else {
            world.master()
                    .tell(
                            "DURABLE",
                            "REMOVE",
                            world.any(world.replicas()).address().toString());
        }
    }

    /** The first server runs alone for a while, without {@code sync-members}. Returns what it was given. */
    static String writeBeforeFounding(World world) {
        SimulatedNode founder = world.master().node();
        String write = world.writes().next();
        founder.start("--sync-members", "").must("RPUSH", Writes.KEY, write);
        founder.shutDown("SAVE");
        founder.disk().syncEverything();
        return write;
    }

    /** Takes a replica off the list of members, or puts it back. */
    private static void changeAddresses(World world) {
        Host master = world.master();
        Host changed = world.any(world.replicas());
        List<String> members = new ArrayList<>(Majority.membersIn(master.replicationInfo()));
        boolean isNew = !members.remove(changed.address().toString());
        if (isNew) {
            members.add(changed.address().toString());
        }
        if (members.size() >= 2 && (!isNew || changed.isRunning())) {
            for (Host server : isNew ? List.of(changed, master) : List.of(master)) {
                server.tell("CONFIG", "SET", "sync-members", String.join(" ", members));
            }
        }
    }

    /** Gives the servers a password, or another one, node by node. */
    static void setPassword(World world) {
        String password = "secret-" + world.network().nowMillis();
        world.useServerPassword(password);
        for (Host server : world.servers()) {
            server.tell("CONFIG", "SET", "masterauth", password, "requirepass", password);
            server.node().authenticateWith(password);
            server.tell("CONFIG", "REWRITE");
            server.folder().addToOriginalConfiguration("masterauth " + password + "\nrequirepass " + password);
        }
        for (Host sentinel : world.sentinels()) {
            sentinel.tell("SENTINEL", "SET", world.setup().groupName(), "auth-pass", password);
            sentinel.folder().addToOriginalConfiguration(world.setup().sentinelLine("auth-pass", password));
        }
    }

    /** Saves some servers, and copies every server's data. */
    static void takeBackups(World world) {
        for (Host server : world.servers()) {
            if (world.random().nextInt(3) == 0) {
                server.tell("SAVE");
            }
            server.folder().backUp();
        }
    }

    static void wipeFolder(World world) {
        Host server = world.anyServer();
        restart(world, server, "its folder is wiped", folder -> server.wipeFolder());
    }

    static void copyFolder(World world) {
        Host source = world.any(world.servers());
        Host target = world.anyServer();
        restart(world, target, "it gets the folder of " + source, folder -> target.copyFolderOf(source));
    }

    static void restoreOldDump(World world) {
        restart(
                world,
                world.anyServer(),
                "it gets its data from a backup",
                folder -> folder.restoreBackup(world.random()));
    }

    /** For a while, a replica runs without the command that its master's stream consists of. */
    static void disableCommandOnReplica(World world) {
        Host replica = world.any(world.replicas());
        replica.kill();
        replica.startOnceWith("--rename-command", "RPUSH", "");
        world.advance(world.anyDowntimeMillis());
        replica.tell("SHUTDOWN");
        awaitExit(world, replica);
    }

    static void restoreServerConfiguration(World world) {
        restart(world, world.anyServer(), "it gets its original configuration", Folder::restoreOriginalConfiguration);
    }

    static void restoreSentinelConfiguration(World world) {
        restoreConfiguration(world, world.any(world.sentinels()));
    }

    /** The sentinels keep no state, and restart together. */
    static void restoreAllSentinelConfigurations(World world) {
        world.sentinels().forEach(sentinel -> restoreConfiguration(world, sentinel));
    }

    static void repeatMonitorLine(World world) {
        restart(world, world.any(world.sentinels()), "its monitor line is appended again", Folder::repeatMonitorLine);
    }

    static void moveServer(World world) {
        move(world, world.anyServer(), world.spareAddress());
    }

    static void moveSentinel(World world) {
        move(world, world.any(world.sentinels()), world.spareAddress());
    }

    /** Two servers come back, each at the other's address. */
    static void swapAddresses(World world) {
        Host one = world.anyServer();
        Host other = world.any(
                world.servers().stream().filter(server -> server != one).toList());
        String address = one.node().host();
        move(world, one, other.node().host());
        move(world, other, address);
    }

    static void replaceSentinels(World world) {
        world.retireSentinels();
        world.addSentinels();
    }

    private static void changeRole(World world, Host server, String host, String port) {
        world.dataRules().onDecision();
        boolean isWatched = server.folder().saysThatSentinelsWatch();
        server.tell("REPLICAOF", host, port);
        if (!isWatched) {
            world.dataRules().excuseFromRollback(server);
            server.tell("CONFIG", "REWRITE");
        }
    }

    private static void restoreConfiguration(World world, Host sentinel) {
        restart(world, sentinel, "it gets its original configuration", Folder::restoreOriginalConfiguration);
        world.electionRules().onStateLost(sentinel);
    }

    private static void move(World world, Host host, String address) {
        restart(world, host, "it moves to " + address, folder -> host.node().moveTo(address));
    }

    private static void restart(World world, Host host, String what, Consumer<Folder> whileDown) {
        host.kill();
        world.journal().note(what);
        world.dataRules().readRollbackFiles();
        whileDown.accept(host.folder());
        world.startLater(host);
    }

    /** A supervisor waits 10 s, and then kills. */
    private static void awaitExit(World world, Host server) {
        if (!world.network().runUntil(() -> !server.node().isAlive(), Duration.ofSeconds(10))) {
            server.kill();
        }
        world.startLater(server);
    }
}
