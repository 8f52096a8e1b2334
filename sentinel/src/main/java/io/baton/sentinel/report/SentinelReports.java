package io.baton.sentinel.report;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.failover.SimulatedCrashes;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.monitor.CheckupResult;
import io.baton.sentinel.script.PendingScript;
import io.baton.sentinel.script.ScriptQueue;
import io.baton.sentinel.time.TiltDetector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Answers the queries about a sentinel and its groups, and changes nothing. Fields have Redis's names and order. */
public final class SentinelReports {
    /** A server's last {@code INFO}, or null, and its age. */
    public record CachedInfo(long ageMillis, @Nullable String text) {}

    /** Whatever runs a group, as far as queries see it. */
    public interface ReportSource {
        GroupReport report();
    }

    private final Map<String, ? extends ReportSource> groups;
    private final Clock clock;
    private final TiltDetector tilt;
    private final ScriptQueue scripts;
    private final SimulatedCrashes crashes;

    public SentinelReports(
            Map<String, ? extends ReportSource> groups,
            Clock clock,
            TiltDetector tilt,
            ScriptQueue scripts,
            SimulatedCrashes crashes) {
        this.groups = groups;
        this.clock = clock;
        this.tilt = tilt;
        this.scripts = scripts;
        this.crashes = crashes;
    }

    public List<String> names() {
        return List.copyOf(groups.keySet());
    }

    /** Null if there is no such group. */
    public @Nullable Address masterAddress(String name) {
        return groups.containsKey(name) ? named(name).group().master().announcedAddress() : null;
    }

    public Map<String, String> master(String name) {
        return named(name).newFields().ofMaster();
    }

    public List<Map<String, String>> replicas(String name) {
        GroupReport report = named(name);
        return report.group().replicas().stream()
                .filter(SentinelReports::isAnnounced)
                .map(replica -> report.newFields().ofReplica(replica))
                .toList();
    }

    public List<Map<String, String>> sentinels(String name) {
        GroupReport report = named(name);
        return report.group().peers().all().stream()
                .map(peer -> report.newFields().ofPeer(peer))
                .toList();
    }

    /** The last {@code INFO} of each server, the master's first. */
    public List<CachedInfo> cachedInfo(String name) {
        long now = clock.monotonicMillis();
        return named(name).group().servers().stream()
                .map(server -> new CachedInfo(server.infoText() == null ? 0 : now - server.infoAt(), server.infoText()))
                .toList();
    }

    /** Returns the reply to {@code CKQUORUM} if enough sentinels are up for a failover, and throws if not. */
    public String checkQuorum(String name) {
        MonitoredGroup group = named(name).group();
        int usable = group.peers().countWithLocal(peer -> !peer.isDown());
        List<String> lacks = new ArrayList<>();
        if (usable < group.settings().quorum()) {
            lacks.add("Not enough available Sentinels to reach the specified quorum for this master");
        }
        if (usable < group.peers().majority()) {
            lacks.add("Not enough available Sentinels to reach the majority and authorize a failover");
        }
        if (!lacks.isEmpty()) {
            throw new SentinelRefusal("NOQUORUM " + usable + " usable Sentinels. " + String.join(". ", lacks));
        }
        return "OK " + usable + " usable Sentinels. Quorum and failover authorization can be reached";
    }

    /** In words: the state of the group, and what is known, without a checkup, to stand in the way of a failover. */
    public List<String> diagnose(String name) {
        return named(name).diagnose(CheckupResult.NONE);
    }

    public GroupView view(String name) {
        return named(name).view();
    }

    public GroupView.MasterView viewOfMaster(String name) {
        return named(name).master();
    }

    public List<PendingScript> pendingScripts() {
        return scripts.pending();
    }

    /** The fields of {@code INFO sentinel}. */
    public Map<String, String> info() {
        Map<String, String> fields = new LinkedHashMap<>();
        long tiltMillis = tilt.activeForMillis();
        List<PendingScript> pending = pendingScripts();
        Set<CrashPoint> crashPoints = crashes.points();
        int crashFlags = (crashPoints.contains(CrashPoint.AFTER_ELECTION) ? 1 : 0)
                + (crashPoints.contains(CrashPoint.AFTER_PROMOTION) ? 2 : 0);
        long running = pending.stream().filter(PendingScript::isRunning).count();
        fields.put("sentinel_masters", Integer.toString(groups.size()));
        fields.put("sentinel_tilt", tiltMillis < 0 ? "0" : "1");
        fields.put("sentinel_tilt_since_seconds", Long.toString(tiltMillis < 0 ? -1 : tiltMillis / 1000));
        fields.put("sentinel_running_scripts", Long.toString(running));
        fields.put("sentinel_scripts_queue_length", Integer.toString(pending.size()));
        fields.put("sentinel_simulate_failure_flags", Integer.toString(crashFlags));
        int index = 0;
        for (ReportSource group : groups.values()) {
            fields.put("master" + index++, summary(group.report().group()));
        }
        return fields;
    }

    private GroupReport named(String name) {
        ReportSource group = groups.get(name);
        if (group == null) {
            throw SentinelRefusal.noSuchGroup();
        }
        return group.report();
    }

    private static String summary(MonitoredGroup group) {
        Address master = group.master().announcedAddress();
        String subjective = group.master().isDown() ? "sdown" : "ok";
        String status = group.objectivelyDownSince() != 0 ? "odown" : subjective;
        return "name=" + group.name() + ",status=" + status + ",address=" + master.host() + ":" + master.port()
                + ",slaves=" + group.replicas().size() + ",sentinels="
                + (group.peers().all().size() + 1);
    }

    private static boolean isAnnounced(MonitoredServer replica) {
        UpstreamReport upstream = replica.upstream();
        return upstream == null || upstream.isAnnounced();
    }
}
