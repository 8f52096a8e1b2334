package io.baton.simulation;

import io.baton.server.harness.Resp;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Ends every fault, and waits until the group has recovered. */
final class Recovery {
    /** Longer than a TILT, and a failover after it. */
    private static final long BOUND_MILLIS = 60_000;

    /** A group that need not recover gets less time, which keeps the search fast. */
    private static final long SHORT_BOUND_MILLIS = 12_000;

    private static final long FIRST_POLL_MILLIS = 200;
    private static final long LONGEST_POLL_MILLIS = 2000;
    /** A replica that refuses to sync, or members without a majority, get this long to be helped by an election. */
    private static final long STANDSTILL_MILLIS = 8000;

    /**
     * A group that has recovered.
     *
     * @param followers the replicas that follow the master; any other says why it does not
     * @param lastWrite a write that the master took, and that its followers have
     */
    record Settled(Host master, List<Host> followers, String lastWrite) {}

    private final World world;
    private final Host formerMaster;
    private final Map<Host, Map<String, String>> infos = new LinkedHashMap<>();
    private String obstacle = "";

    /** The former master is the one that the group had before the faults. */
    Recovery(World world, Host formerMaster) {
        this.world = world;
        this.formerMaster = formerMaster;
    }

    /**
     * Returns nothing if the group does not recover. That breaks a rule, unless a majority of a durable group may have
     * lost its data, and the members say so.
     */
    Optional<Settled> await(boolean mayLackMajority) {
        world.healNetwork();
        world.hosts().forEach(host -> host.node().disk().setFull(false));
        long startMillis = world.network().nowMillis();
        long boundMillis = world.journal().counts(Rule.GROUP_RECOVERS) ? BOUND_MILLIS : SHORT_BOUND_MILLIS;
        for (long waited = 0; waited < boundMillis; waited = world.network().nowMillis() - startMillis) {
            world.advance(Math.min(FIRST_POLL_MILLIS + waited / 4, LONGEST_POLL_MILLIS));
            world.hosts().forEach(Host::startIfDown);
            world.servers().forEach(server -> infos.put(server, server.replicationInfo()));
            Optional<Settled> settled = settle(waited >= STANDSTILL_MILLIS);
            if (settled.isPresent() || world.journal().violation().isPresent()) {
                settled.ifPresent(group -> world.journal().note("== the group has settled on " + group.master()));
                return settled;
            }
            if (waited >= STANDSTILL_MILLIS && haveSentinelsLostTrack()) {
                world.journal().note("== the sentinels know no address at which they could find a master");
                return Optional.empty();
            }
            if (world.setup().isDurable() && waited >= STANDSTILL_MILLIS && !infos.containsValue(Map.of())) {
                Optional<Host> electable = Majority.electable(infos, world::isBackup);
                if (electable.isEmpty() && mayLackMajority) {
                    world.journal().note("== the members can elect nobody, so the group waits for an operator");
                    return Optional.empty();
                }
                electable.ifPresent(this::promoteIfUnwatched);
            }
        }
        infos.forEach((server, info) -> world.journal().note(server + " reports " + summary(info)));
        world.journal().broke(Rule.GROUP_RECOVERS, obstacle);
        return Optional.empty();
    }

    private Optional<Settled> settle(boolean acceptsRefusals) {
        introduceUnknownServers(acceptsRefusals);
        List<Host> masters = world.servers().stream().filter(this::isMaster).toList();
        if (!holds(masters.size() == 1, "the masters are " + masters)) {
            return Optional.empty();
        }
        Host master = masters.get(0);
        List<Host> followers = world.servers().stream()
                .filter(server -> follows(server, master))
                .toList();
        boolean isSettled = world.servers().stream()
                        .allMatch(server -> holds(
                                server == master
                                        || followers.contains(server)
                                        || (acceptsRefusals && saysWhyNot(server)),
                                server + " does not follow " + master))
                && world.sentinels().stream().allMatch(sentinel -> knowsGroup(sentinel, master, followers));
        return isSettled
                ? spreadWrite(master, followers).map(write -> new Settled(master, followers, write))
                : Optional.empty();
    }

    /**
     * An operator brings back the servers that the sentinels cannot know: one at an address that the master has not
     * named to them, and one that they rightly take for a stranger.
     */
    private void introduceUnknownServers(boolean hasWaited) {
        if (!hasWaited || world.sentinels().isEmpty()) {
            return;
        }
        Host sentinel = world.sentinels().get(0);
        String named = groupSeenBy(sentinel).get("ip");
        Optional<Host> master = world.servers().stream()
                .filter(server -> server.node().host().equals(named) && isMaster(server))
                .findFirst();
        if (master.isEmpty()) {
            return;
        }
        Map<String, String> flagsByHost = replicaFlagsSeenBy(sentinel);
        for (Host server : world.servers()) {
            String flags = flagsByHost.get(server.node().host());
            boolean isUnknown = flags == null
                    || (flags.contains("stranger")
                            && server.mayPassForAStranger(server == formerMaster
                                    && !world.conditions().hasMovedServers()));
            if (server != master.get() && isUnknown && !follows(server, master.get())) {
                Operator.pointAt(world, server, master.get());
            }
        }
    }

    /** Whether servers have moved, or taken data with them, so that those at the addresses that sentinels know cannot lead. */
    private boolean haveSentinelsLostTrack() {
        if (world.sentinels().isEmpty() || !world.conditions().hasMovedServers() || infos.containsValue(Map.of())) {
            return false;
        }
        Set<String> known = new HashSet<>();
        for (Host sentinel : world.sentinels()) {
            Map<String, String> group = groupSeenBy(sentinel);
            if ("0".equals(group.get("num-slaves")) && group.get("flags").contains("disconnected")) {
                // It has lost its state, and its file names an address that the master has left.
                return true;
            }
            known.add(group.get("ip"));
            known.addAll(replicaFlagsSeenBy(sentinel).keySet());
        }
        Map<Host, Map<String, String>> found = new LinkedHashMap<>(infos);
        found.keySet().removeIf(server -> !known.contains(server.node().host()));
        return world.setup().isDurable()
                ? found.size() < infos.size()
                        && Majority.electable(found, world::isBackup).isEmpty()
                : found.keySet().stream()
                        .allMatch(server -> world.isBackup(server)
                                || found.get(server).get("baton_group_id").isEmpty()
                                || (found.size() < infos.size()
                                        && server.writes().filter(List::isEmpty).isPresent()));
    }

    private Map<String, String> replicaFlagsSeenBy(Host sentinel) {
        return sentinel.ask("SENTINEL", "REPLICAS", world.setup().groupName()).filter(Resp::isAggregate).stream()
                .flatMap(replicas -> replicas.elements().stream())
                .map(Resp::fields)
                .collect(Collectors.toMap(replica -> replica.get("ip"), replica -> replica.get("flags")));
    }

    /** Without sentinels, the operator replaces a master that has lost its vote. */
    private void promoteIfUnwatched(Host electable) {
        boolean isLed = infos.values().stream().anyMatch(info -> "leading".equals(info.get("sync_state")));
        if (world.sentinels().isEmpty() && !isLed) {
            Operator.promote(world, electable, other -> true);
        }
    }

    private boolean isMaster(Host server) {
        return "master".equals(infos.get(server).get("role"));
    }

    private boolean follows(Host server, Host master) {
        Map<String, String> info = infos.get(server);
        return master.node().host().equals(info.get("master_host")) && "up".equals(info.get("master_link_status"));
    }

    private boolean saysWhyNot(Host server) {
        Map<String, String> info = infos.get(server);
        return info.containsKey("baton_sync_refused")
                || (world.conditions().mayHaveFoundedTwice()
                        && info.getOrDefault("sync_problem", "").contains("another group"));
    }

    /** It must know the replicas and its peers too, so that the next incident meets a group that can fail over. */
    private boolean knowsGroup(Host sentinel, Host master, List<Host> followers) {
        Map<String, String> group = groupSeenBy(sentinel);
        return holds(
                        master.node().host().equals(group.get("ip")) && "master".equals(group.get("flags")),
                        sentinel + " names " + group.get("ip") + " as " + group.get("flags") + ", not " + master)
                && holds(
                        Integer.parseInt(group.get("num-slaves")) >= followers.size()
                                && Integer.parseInt(group.get("num-other-sentinels"))
                                        >= world.sentinels().size() - 1,
                        sentinel + " does not know the whole group");
    }

    private Map<String, String> groupSeenBy(Host sentinel) {
        return sentinel.ask("SENTINEL", "MASTER", world.setup().groupName())
                .filter(Resp::isAggregate)
                .map(Resp::fields)
                .orElse(Map.of());
    }

    private Optional<String> spreadWrite(Host master, List<Host> followers) {
        String write = world.writes().next();
        Promise.Invocation sent = world.promise().invoke();
        Optional<Resp> reply = master.ask("RPUSH", Writes.KEY, write);
        if (!holds(reply.isPresent(), master + " holds writes")
                || !holds(
                        !reply.get().isError(),
                        master + " answers a write with " + reply.get().text())) {
            return Optional.empty();
        }
        world.writes().onAcknowledged(write);
        world.promise().onAppended(sent, master, write, (int) reply.get().number());
        world.noteWriteOn(master);
        world.advance(50);
        boolean hasSpread = followers.stream()
                .allMatch(replica -> holds(
                        replica.writes().orElse(List.of()).contains(write), replica + " lacks the master's write"));
        return hasSpread ? Optional.of(write) : Optional.empty();
    }

    private boolean holds(boolean condition, String otherwise) {
        obstacle = condition ? obstacle : otherwise;
        return condition;
    }

    private static Map<String, String> summary(Map<String, String> info) {
        Map<String, String> summary = new TreeMap<>(info);
        summary.keySet()
                .removeIf(
                        field -> !field.matches(
                                "role|master_(host|link_status)|baton_(fence|history|sync.*)|sync_(state|problem|addresses|epoch|data_epoch)"));
        return summary;
    }
}
