package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Lists the fields of one node, as {@code SENTINEL MASTER}, {@code REPLICAS} and {@code SENTINELS} show them. */
final class NodeFields {
    private final MonitoredGroup group;
    private final long now;
    private final Map<String, String> fields = new LinkedHashMap<>();
    private final StringJoiner flags = new StringJoiner(",");

    NodeFields(MonitoredGroup group) {
        this.group = group;
        now = group.alarm().now();
    }

    Map<String, String> ofMaster() {
        MonitoredServer master = group.master();
        GroupSettings settings = group.settings();
        long objectivelyDownSince = group.health().objectivelyDownSince();
        boolean isFailingOver = !(group.phase() instanceof Watching);
        flag("s_down", master.isDown());
        flag("o_down", objectivelyDownSince != 0);
        flags.add("master");
        flag("disconnected", !master.probe().isConnected());
        flag("failover_in_progress", isFailingOver);
        identify(group.name(), master.address(), master.runId(), master.probe(), 1);
        if (isFailingOver) {
            put("failover-state", group.phase().label());
        }
        health(master.probe(), master.downSince(), objectivelyDownSince);
        role(master, true);
        put("config-epoch", group.configEpoch());
        put("num-slaves", group.replicas().size());
        put("num-other-sentinels", group.peers().all().size());
        for (GroupOption option :
                List.of(GroupOption.QUORUM, GroupOption.FAILOVER_TIMEOUT, GroupOption.PARALLEL_SYNCS)) {
            put(option.label(), settings.get(option));
        }
        for (GroupOption option : List.of(
                GroupOption.NOTIFICATION_SCRIPT,
                GroupOption.CLIENT_RECONFIG_SCRIPT,
                GroupOption.REFUSED_DOWN_AFTER_MILLISECONDS)) {
            if (!settings.get(option).equals(option.defaultValue())) {
                put(option.label(), settings.get(option));
            }
        }
        return withError(master.error());
    }

    Map<String, String> ofReplica(MonitoredServer replica) {
        boolean isStranger = replica.standing() == Standing.STRANGER;
        // Clients know to keep away from what is down, and know nothing of strangers.
        flag("s_down", replica.isDown() || isStranger);
        flags.add("slave");
        flag("disconnected", !replica.probe().isConnected());
        flag("promoted", group.phase() instanceof Promoting promoting && promoting.chosen() == replica);
        Reconfiguring.Progress progress =
                group.phase() instanceof Reconfiguring reconfiguring ? reconfiguring.progressOf(replica) : null;
        if (progress != null) {
            flags.add("reconf_" + progress.name().toLowerCase(Locale.ROOT));
        }
        flag("stranger", isStranger);
        String name = group.services().announced(replica.address()).toString();
        identify(name, replica.address(), replica.runId(), replica.probe(), 1);
        health(replica.probe(), replica.downSince(), 0);
        role(replica, false);
        ServerInfo.Upstream upstream = replica.upstream();
        put("master-link-down-time", upstream == null ? 0 : upstream.linkDownMillis());
        put("master-link-status", upstream != null && upstream.isLinkUp() ? "ok" : "err");
        put("master-host", upstream == null ? "?" : upstream.master().host());
        put("master-port", upstream == null ? 0 : upstream.master().port());
        put("slave-priority", replica.priority());
        put("slave-repl-offset", upstream == null ? 0 : upstream.offset());
        put("replica-announced", 1);
        return withError(replica.error());
    }

    Map<String, String> ofPeer(Peer peer) {
        flag("s_down", peer.isDown());
        flags.add("sentinel");
        flag("disconnected", !peer.probe().isConnected());
        flag("master_down", group.health().agrees(peer));
        identify(peer.id(), peer.address(), peer.id(), peer.probe(), peer.groupsSharingLink());
        health(peer.probe(), peer.downSince(), 0);
        put("last-hello-message", now - peer.helloAt());
        put(
                "voted-leader",
                peer.vote().leader().equals(Vote.NOBODY) ? "?" : peer.vote().leader());
        put("voted-leader-epoch", peer.vote().epoch());
        return withError(peer.probe().error());
    }

    private void identify(String name, Address address, String runId, Probe probe, int linkUsers) {
        put("name", name);
        put("ip", group.services().announced(address).host());
        put("port", address.port());
        put("runid", runId);
        put("flags", flags);
        put("link-pending-commands", probe.pendingCommands());
        put("link-refcount", linkUsers);
    }

    private void health(Probe probe, long downSince, long objectivelyDownSince) {
        put("last-ping-sent", age(probe.silentSince()));
        put("last-ok-ping-reply", age(probe.lastGoodReplyAt()));
        put("last-ping-reply", age(probe.lastReplyAt()));
        if (downSince != 0) {
            put("s-down-time", age(downSince));
        }
        if (objectivelyDownSince != 0) {
            put("o-down-time", age(objectivelyDownSince));
        }
        put("down-after-milliseconds", group.settings().downAfterMillis());
    }

    private void role(MonitoredServer server, boolean isExpectedMaster) {
        boolean isMaster = server.info() == null ? isExpectedMaster : server.reportsMaster();
        put("info-refresh", age(server.infoAt()));
        put("role-reported", isMaster ? "master" : "slave");
        put("role-reported-time", age(server.roleSince()));
    }

    private Map<String, String> withError(String error) {
        if (!error.isEmpty()) {
            put("last-error", error);
        }
        return fields;
    }

    private long age(long time) {
        return time == 0 ? 0 : now - time;
    }

    private void flag(String flag, boolean isSet) {
        if (isSet) {
            flags.add(flag);
        }
    }

    private void put(String name, Object value) {
        fields.put(name, value.toString());
    }
}
