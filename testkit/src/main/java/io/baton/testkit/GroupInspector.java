package io.baton.testkit;

import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Finds out how a group stands by asking its nodes. Each check throws {@link NotYet} until it holds. */
final class GroupInspector {
    private final GroupPlan plan;
    private final Partitions partitions;
    private final List<BatonNode> servers;
    private final List<BatonNode> sentinels;

    GroupInspector(GroupPlan plan, Partitions partitions, List<BatonNode> servers, List<BatonNode> sentinels) {
        this.plan = plan;
        this.partitions = partitions;
        this.servers = servers;
        this.sentinels = sentinels;
    }

    BatonNode master() {
        if (servers.size() == 1) {
            return servers.get(0);
        }
        return sentinels.stream()
                .filter(BatonNode::isRunning)
                .map(this::viewOfMaster)
                .max(Comparator.comparingLong(view -> Long.parseLong(view.getOrDefault("config-epoch", "0"))))
                .flatMap(view ->
                        servers.stream().filter(server -> names(view, server)).findFirst())
                .or(() -> servers.stream()
                        .filter(server -> server.isRunning()
                                && "master".equals(info(server).get("role")))
                        .findFirst())
                .orElse(servers.get(0));
    }

    void checkSuccessorTo(BatonNode old) {
        BatonNode master = master();
        NotYet.unless(!master.equals(old), "the sentinels still name it");
        checkTakesWrites(master);
        for (BatonNode sentinel : inReachOf(master, sentinels)) {
            checkNames(sentinel, master);
        }
    }

    void checkStable() {
        BatonNode master = master();
        checkServers(master);
        for (BatonNode sentinel : inReachOf(master, sentinels)) {
            checkNames(sentinel, master);
            checkSeesAllWell(sentinel, master);
            // Only a server that has noted its sentinels guards the data when it restarts.
            for (BatonNode server : inReachOf(master, servers)) {
                NotYet.unless(
                        Files.exists(server.folder().resolve("baton-" + server.port() + ".state")),
                        server + " has not heard from the sentinels");
            }
        }
    }

    void checkServers(BatonNode master) {
        long offset = Long.parseLong(checkTakesWrites(master).getOrDefault("master_repl_offset", "0"));
        for (BatonNode replica : others(master, servers)) {
            Map<String, String> info = info(replica);
            NotYet.unless(
                    Integer.toString(master.port()).equals(info.get("master_port"))
                            && "up".equals(info.get("master_link_status"))
                            && Long.parseLong(info.getOrDefault("slave_repl_offset", "-1")) >= offset,
                    replica + " has not caught up with " + master);
            checkSyncState(replica, info, "following");
        }
    }

    /** Asks again if a handover is called off, as it may be on a busy machine, until one has gone through. */
    void insistOnHandover(BatonNode old) {
        List<BatonNode> candidates = inReachOf(old, sentinels);
        NotYet.unless(!candidates.isEmpty(), "no running sentinel can reach the master");
        BatonNode leader = candidates.get(0);
        Map<String, String> view = viewOfMaster(leader);
        if (names(view, old)) {
            NotYet.unless("master".equals(view.get("flags")), leader + " sees the master as " + view.get("flags"));
            leader.console().ask("SENTINEL", "FAILOVER", plan.name(), "COORDINATED");
            throw new NotYet(leader + " keeps calling it off");
        }
    }

    private Map<String, String> checkTakesWrites(BatonNode master) {
        NotYet.unless(master.isRunning(), "the master, " + master + ", is not running");
        Map<String, String> info = info(master);
        NotYet.unless("master".equals(info.get("role")), master + " is not a master");
        NotYet.unless("none".equals(info.get("baton_fence")), master + " is fenced: " + info.get("baton_fence"));
        checkSyncState(master, info, "leading");
        return info;
    }

    private void checkSyncState(BatonNode server, Map<String, String> info, String wanted) {
        NotYet.unless(
                !plan.shape().isDurable() || wanted.equals(info.get("sync_state")),
                server + " is " + info.get("sync_state") + ": " + info.get("sync_problem"));
    }

    private void checkNames(BatonNode sentinel, BatonNode master) {
        // Clients get this answer, which changes sooner than the leader's own description of the master.
        List<String> address = sentinel.console().texts("SENTINEL", "GET-MASTER-ADDR-BY-NAME", plan.name());
        NotYet.unless(address.contains(Integer.toString(master.port())), sentinel + " names " + address);
    }

    private void checkSeesAllWell(BatonNode sentinel, BatonNode master) {
        NotYet.unless("0".equals(info(sentinel).get("sentinel_tilt")), sentinel + " is in TILT");
        checkSees(sentinel, List.of(viewOfMaster(sentinel)), master, Map.of("flags", "master"));
        List<Map<String, String>> replicas = sentinel.console().records("SENTINEL", "REPLICAS", plan.name());
        for (BatonNode replica : others(master, servers)) {
            checkSees(sentinel, replicas, replica, Map.of("flags", "slave", "master-link-status", "ok"));
        }
        List<Map<String, String>> peers = sentinel.console().records("SENTINEL", "SENTINELS", plan.name());
        for (BatonNode peer : others(sentinel, sentinels)) {
            checkSees(sentinel, peers, peer, Map.of("flags", "sentinel"));
        }
    }

    private static void checkSees(
            BatonNode sentinel, List<Map<String, String>> views, BatonNode node, Map<String, String> wanted) {
        Map<String, String> view = views.stream()
                .filter(candidate -> names(candidate, node))
                .findFirst()
                .orElseThrow(() -> new NotYet(sentinel + " does not know " + node + " in its present role"));
        wanted.forEach((field, value) -> NotYet.unless(
                value.equals(view.get(field)), sentinel + " sees " + node + " with " + field + " " + view.get(field)));
    }

    private Map<String, String> viewOfMaster(BatonNode sentinel) {
        return sentinel.console().fields("SENTINEL", "MASTER", plan.name());
    }

    private List<BatonNode> others(BatonNode node, List<BatonNode> nodes) {
        return inReachOf(node, nodes).stream()
                .filter(other -> !other.equals(node))
                .toList();
    }

    private List<BatonNode> inReachOf(BatonNode node, List<BatonNode> nodes) {
        return nodes.stream()
                .filter(other -> other.isRunning() && !partitions.separates(node.port(), other.port()))
                .toList();
    }

    private static boolean names(Map<String, String> view, BatonNode node) {
        return Integer.toString(node.port()).equals(view.get("port"));
    }

    private static Map<String, String> info(BatonNode node) {
        return node.console().info();
    }
}
