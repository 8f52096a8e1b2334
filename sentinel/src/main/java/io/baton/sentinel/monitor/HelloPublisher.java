package io.baton.sentinel.monitor;

import io.baton.platform.client.CommandResult;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import io.baton.sentinel.time.TiltDetector;
import java.util.function.Consumer;

/** Publishes hellos, which carry a group's configuration, on its servers and to its other sentinels. */
public final class HelloPublisher {
    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final LocalSentinel local;
    private final StateSaver saver;
    private final TiltDetector tilt;
    private final Periods periods;
    private long versionToAwait;

    public HelloPublisher(
            MonitoredGroup group,
            ReviewTimer timer,
            LocalSentinel local,
            StateSaver saver,
            TiltDetector tilt,
            Periods periods) {
        this.group = group;
        this.timer = timer;
        this.local = local;
        this.saver = saver;
        this.tilt = tilt;
        this.periods = periods;
    }

    /** Saves the configuration, and announces it as soon as it is on disk. */
    public void onNewConfiguration() {
        versionToAwait = saver.changed();
        group.servers().forEach(server -> server.hellos().makeDue());
        group.peers().all().forEach(peer -> peer.hellos().makeDue());
    }

    /**
     * Publishes the hellos that are due. A Baton master that restarted or stalled ends its write hold on a hello with
     * its own address, so the master gets none before {@code masterInDoubtUntil}, while it may be being replaced.
     */
    public void review(long masterInDoubtUntil) {
        if (!saver.hasSaved(versionToAwait)) {
            saver.reviewAfterWrite(timer);
            return;
        }
        for (PeerSentinel peer : group.peers().all()) {
            if (peer.link().isResponsive()) {
                publishIfDue(peer.link(), peer.hellos(), ignored -> {});
            }
        }
        for (MonitoredServer replica : group.replicas()) {
            publishOn(replica);
        }
        if (timer.reachedOrSchedule(masterInDoubtUntil) && timer.reachedOrSchedule(upToDateAt())) {
            publishOn(group.master());
        }
    }

    /** When this sentinel, after a start or a stall, will have heard of any failover that it missed. */
    private long upToDateAt() {
        PeerSentinels peers = group.peers();
        boolean isUpToDate = peers.all().isEmpty() || peers.heardAt() > tilt.awakeSince();
        return isUpToDate ? 0 : tilt.awakeSince() + periods.of(Period.PUBLISH_PERIOD);
    }

    /** A hello tells a Baton server that it is watched, so only a server that is known to be in the group gets one. */
    private void publishOn(MonitoredServer server) {
        if (server.liveInfo() != null
                && server.affiliation() == Affiliation.IN_GROUP
                && server.link().isKeepingUp()) {
            publishIfDue(server.link(), server.hellos(), server::onHelloReply);
        }
    }

    private void publishIfDue(NodeLink link, PeriodicTask hellos, Consumer<CommandResult> onReply) {
        if (hellos.startIfDue(timer, periods.of(Period.PUBLISH_PERIOD))) {
            Address sender = local.addressSeenFrom(link.localHost());
            local.rememberOwnAddress(sender);
            var hello = new Hello(
                    sender,
                    local.id(),
                    saver.savedEpoch(),
                    group.name(),
                    group.master().announcedAddress(),
                    group.configEpoch());
            link.poll(onReply, "PUBLISH", Hello.CHANNEL, hello.encode());
        }
    }
}
