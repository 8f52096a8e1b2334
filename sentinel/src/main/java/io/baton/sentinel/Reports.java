package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a sentinel can be asked without changing it. Fields have Redis's names and order. */
public final class Reports {
    /** A server's last {@code INFO}, or null, and its age. */
    public record CachedInfo(long ageMillis, @Nullable String text) {}

    private final Services services;
    private final Map<String, MonitoredGroup> groups;

    Reports(Services services, Map<String, MonitoredGroup> groups) {
        this.services = services;
        this.groups = groups;
    }

    public List<String> names() {
        return List.copyOf(groups.keySet());
    }

    /** Null if there is no such group. */
    public @Nullable Address masterAddress(String name) {
        MonitoredGroup group = groups.get(name);
        return group == null ? null : services.announced(group.master().address());
    }

    public Map<String, String> master(String name) {
        return new NodeFields(Sentinel.named(groups, name)).ofMaster();
    }

    public List<Map<String, String>> replicas(String name) {
        MonitoredGroup group = Sentinel.named(groups, name);
        return group.replicas().stream()
                .filter(Reports::isAnnounced)
                .map(replica -> new NodeFields(group).ofReplica(replica))
                .toList();
    }

    public List<Map<String, String>> sentinels(String name) {
        MonitoredGroup group = Sentinel.named(groups, name);
        return group.peers().all().stream()
                .map(peer -> new NodeFields(group).ofPeer(peer))
                .toList();
    }

    /** The master's first. */
    public List<CachedInfo> cachedInfo(String name) {
        long now = services.clock().monotonicMillis();
        return Sentinel.named(groups, name).servers().all().stream()
                .map(server -> new CachedInfo(server.infoText() == null ? 0 : now - server.infoAt(), server.infoText()))
                .toList();
    }

    /** Returns the good news, or throws the bad. */
    public String checkQuorum(String name) {
        MonitoredGroup group = Sentinel.named(groups, name);
        int usable = group.peers().countWithSelf(peer -> !peer.isDown());
        List<String> lacks = new ArrayList<>();
        if (usable < group.settings().quorum()) {
            lacks.add("Not enough available Sentinels to reach the specified quorum for this master");
        }
        if (usable < group.peers().majority()) {
            lacks.add("Not enough available Sentinels to reach the majority and authorize a failover");
        }
        if (!lacks.isEmpty()) {
            throw new Refusal("NOQUORUM " + usable + " usable Sentinels. " + String.join(". ", lacks));
        }
        return "OK " + usable + " usable Sentinels. Quorum and failover authorization can be reached";
    }

    /** In words: the state of the group, and what stands in the way of a failover. */
    public List<String> diagnose(String name) {
        return new Doctor(Sentinel.named(groups, name)).diagnose();
    }

    public GroupView view(String name) {
        return new Survey(Sentinel.named(groups, name)).view();
    }

    public GroupView.Master viewOfMaster(String name) {
        return new Survey(Sentinel.named(groups, name)).master();
    }

    /** For as long as this is called, the servers' figures in {@link #view} are renewed every second. */
    public void keepFresh(String name) {
        new Survey(Sentinel.named(groups, name)).refresh();
    }

    public List<PendingScript> pendingScripts() {
        return services.scripts().pending();
    }

    /** The fields of {@code INFO sentinel}. */
    public Map<String, String> info() {
        Map<String, String> fields = new LinkedHashMap<>();
        long tiltMillis = services.tilt().activeForMillis();
        List<PendingScript> scripts = pendingScripts();
        Set<CrashPoint> crashes = services.self().crashPoints();
        int crashFlags = (crashes.contains(CrashPoint.AFTER_ELECTION) ? 1 : 0)
                + (crashes.contains(CrashPoint.AFTER_PROMOTION) ? 2 : 0);
        long running = scripts.stream().filter(PendingScript::isRunning).count();
        fields.put("sentinel_masters", Integer.toString(groups.size()));
        fields.put("sentinel_tilt", tiltMillis < 0 ? "0" : "1");
        fields.put("sentinel_tilt_since_seconds", Long.toString(tiltMillis < 0 ? -1 : tiltMillis / 1000));
        fields.put("sentinel_running_scripts", Long.toString(running));
        fields.put("sentinel_scripts_queue_length", Integer.toString(scripts.size()));
        fields.put("sentinel_simulate_failure_flags", Integer.toString(crashFlags));
        int index = 0;
        for (MonitoredGroup group : groups.values()) {
            fields.put("master" + index++, summary(group));
        }
        return fields;
    }

    private String summary(MonitoredGroup group) {
        Address master = services.announced(group.master().address());
        String subjective = group.master().isDown() ? "sdown" : "ok";
        String status = group.health().objectivelyDownSince() != 0 ? "odown" : subjective;
        return "name=" + group.name() + ",status=" + status + ",address=" + master.host() + ":" + master.port()
                + ",slaves=" + group.replicas().size() + ",sentinels="
                + (group.peers().all().size() + 1);
    }

    private static boolean isAnnounced(MonitoredServer replica) {
        ServerInfo.Upstream upstream = replica.upstream();
        return upstream == null || upstream.isAnnounced();
    }
}
