package io.baton.sentinel.report;

import io.baton.protocol.Address;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.failover.FailoverStatus;
import io.baton.sentinel.failover.ReconfigurationProgress;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.link.NodeError;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.monitor.DownDetector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Lists the fields of one node, as {@code SENTINEL MASTER}, {@code REPLICAS} and {@code SENTINELS} show them. */
final class NodeFields {
    private final MonitoredGroup group;
    private final DownDetector downDetector;
    private final FailoverStatus failover;
    private final long now;
    private final Map<String, String> fields = new LinkedHashMap<>();
    private final StringJoiner flags = new StringJoiner(",");

    NodeFields(MonitoredGroup group, DownDetector downDetector, FailoverStatus failover, long now) {
        this.group = group;
        this.downDetector = downDetector;
        this.failover = failover;
        this.now = now;
    }

    Map<String, String> ofMaster() {
        MonitoredServer master = group.master();
        GroupSettings settings = group.settings();
        long objectivelyDownSince = group.objectivelyDownSince();
        String phase = failover.phaseLabel();
        flag("s_down", master.isDown());
        flag("o_down", objectivelyDownSince != 0);
        flags.add("master");
        flag("disconnected", !master.link().isAdmitted());
        flag("failover_in_progress", phase != null);
        identify(group.name(), master.announcedAddress(), master.runId(), master.link(), 1);
        if (phase != null) {
            put("failover-state", phase);
        }
        health(master.link(), master.downSince(), objectivelyDownSince);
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
        boolean isStranger = replica.affiliation() == Affiliation.STRANGER;
        // Clients know to keep away from what is down, and know nothing of strangers.
        flag("s_down", replica.isDown() || isStranger);
        flags.add("slave");
        flag("disconnected", !replica.link().isAdmitted());
        flag("promoted", failover.isBeingPromoted(replica));
        ReconfigurationProgress progress = failover.progressOf(replica);
        if (progress != null) {
            flags.add(progress.flag());
        }
        flag("stranger", isStranger);
        String name = replica.announcedAddress().toString();
        identify(name, replica.announcedAddress(), replica.runId(), replica.link(), 1);
        health(replica.link(), replica.downSince(), 0);
        role(replica, false);
        UpstreamReport upstream = replica.upstream();
        put("master-link-down-time", upstream == null ? 0 : upstream.linkDownMillis());
        put("master-link-status", upstream != null && upstream.isLinkUp() ? "ok" : "err");
        put("master-host", upstream == null ? "?" : upstream.master().host());
        put("master-port", upstream == null ? 0 : upstream.master().port());
        put("slave-priority", replica.priority());
        put("slave-repl-offset", upstream == null ? 0 : upstream.offset());
        put("replica-announced", 1);
        return withError(replica.error());
    }

    Map<String, String> ofPeer(PeerSentinel peer) {
        flag("s_down", peer.isDown());
        flags.add("sentinel");
        flag("disconnected", !peer.link().isAdmitted());
        flag("master_down", downDetector.agrees(peer));
        identify(peer.id(), peer.announcedAddress(), peer.id(), peer.link(), peer.groupsSharingLink());
        health(peer.link(), peer.downSince(), 0);
        put("last-hello-message", now - peer.helloAt());
        put(
                "voted-leader",
                peer.vote().leader().equals(LeaderVote.NOBODY)
                        ? "?"
                        : peer.vote().leader());
        put("voted-leader-epoch", peer.vote().epoch());
        return withError(peer.link().error());
    }

    private void identify(String name, Address address, String runId, NodeLink link, int linkUsers) {
        put("name", name);
        put("ip", address.host());
        put("port", address.port());
        put("runid", runId);
        put("flags", flags);
        put("link-pending-commands", link.pendingCommands());
        put("link-refcount", linkUsers);
    }

    private void health(NodeLink link, long downSince, long objectivelyDownSince) {
        put("last-ping-sent", age(link.silentSince()));
        put("last-ok-ping-reply", age(link.lastGoodReplyAt()));
        put("last-ping-reply", age(link.lastReplyAt()));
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

    private Map<String, String> withError(NodeError error) {
        if (!error.isNone()) {
            put("last-error", error.text());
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
