package io.baton.sentinel.monitor;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.HistoryReport;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerFindings;
import io.baton.sentinel.group.PeerInquiry;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.link.CommandTrial;
import io.baton.sentinel.link.NodeError;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tries out what a failover relies on and a quiet group never uses: a write to the disk, the servers' commands, the
 * stream to each replica, and the other sentinels' answers. Reports are seconds old otherwise, so it renews them too.
 */
public final class Checkup {
    private static final long POLL_MILLIS = 50;

    /** Whom a checkup asks. One that a peer asked for leaves the peers out, and ends before that peer's does. */
    public enum Scope {
        WITH_PEERS(900),
        WITHOUT_PEERS(500);

        private final long limitMillis;

        Scope(long limitMillis) {
            this.limitMillis = limitMillis;
        }
    }

    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final StateSaver saver;
    private final Consumer<CheckupResult> done;
    private final long deadline;
    private final long stateVersion;
    private final Set<MonitoredServer> asked = new HashSet<>();
    private final Set<MonitoredServer> answered = new HashSet<>();
    private final Map<PeerSentinel, PeerInquiry> inquiries = new LinkedHashMap<>();

    private NodeError pauseRefusal = NodeError.NONE;
    private @Nullable HistoryReport target;

    private Checkup(
            MonitoredGroup group, ReviewTimer timer, StateSaver saver, Scope scope, Consumer<CheckupResult> done) {
        this.group = group;
        this.timer = timer;
        this.saver = saver;
        this.done = done;
        deadline = timer.now() + scope.limitMillis;
        stateVersion = saver.changed();
    }

    /** The caller's reviews must {@link #advance} it until it is complete, and then {@link #finish} it. */
    public static Checkup begin(
            MonitoredGroup group, ReviewTimer timer, StateSaver saver, Scope scope, Consumer<CheckupResult> done) {
        var checkup = new Checkup(group, timer, saver, scope, done);
        CommandTrial.PAUSE.run(group.master().link(), refusal -> checkup.pauseRefusal = refusal);
        for (PeerSentinel peer : group.peers().all()) {
            if (scope == Scope.WITH_PEERS && peer.link().isResponsive()) {
                checkup.inquiries.put(
                        peer, PeerInquiry.begin(peer, group.master().announcedAddress(), timer));
            }
        }
        return checkup;
    }

    /** Asks what is still open, and returns whether all is known or the time is up. */
    public boolean advance() {
        for (MonitoredServer server : group.servers()) {
            // Replies come in order, so the report shows that the trials before it have ended.
            if (server.link().isResponsive() && asked.add(server)) {
                server.tryRoleChange();
                server.renewInfo(() -> answered.add(server));
            }
        }
        MonitoredServer master = group.master();
        if (target == null && answered.contains(master) && master.liveInfo() != null) {
            target = requireNonNull(master.info()).history();
        }
        List<MonitoredServer> lagging = laggingReplicas();
        lagging.forEach(replica -> replica.pollInfo(POLL_MILLIS));
        if (isSaving()) {
            saver.reviewAfterWrite(timer);
        }
        boolean isComplete = !isSaving()
                && silentServers().isEmpty()
                && lagging.isEmpty()
                && inquiries.values().stream().allMatch(PeerInquiry::hasEnded);
        return isComplete || timer.reachedOrSchedule(deadline);
    }

    /** Hands over what has been found so far. */
    public void finish() {
        Map<PeerSentinel, PeerFindings> peers = new LinkedHashMap<>();
        inquiries.forEach((peer, inquiry) -> peers.put(peer, inquiry.end()));
        done.accept(new CheckupResult(isSaving(), silentServers(), laggingReplicas(), pauseRefusal, peers));
    }

    private boolean isSaving() {
        return !saver.hasSaved(stateVersion) && saver.failure() == null;
    }

    private List<MonitoredServer> silentServers() {
        return group.servers().stream()
                .filter(server -> server.link().isResponsive() && !answered.contains(server))
                .toList();
    }

    private List<MonitoredServer> laggingReplicas() {
        return group.replicas().stream()
                .filter(replica -> replica.link().isResponsive() && answered.contains(replica))
                .filter(replica -> replica.isLinkedTo(group.master()) && !hasCaughtUp(replica))
                .toList();
    }

    /** An offset in another history says nothing. Until the master has answered, there is nothing to catch up with. */
    private boolean hasCaughtUp(MonitoredServer replica) {
        return target == null
                || (requireNonNull(replica.info()).history().id().equals(target.id())
                        && requireNonNull(replica.upstream()).offset() >= target.offset());
    }
}
