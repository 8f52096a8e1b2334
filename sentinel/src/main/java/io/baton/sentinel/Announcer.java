package io.baton.sentinel;

/** Publishes a group's configuration, on its servers and to its sentinels. */
final class Announcer {
    private final MonitoredGroup group;
    private final Services services;
    private final Alarm alarm;
    private long versionToAwait;

    Announcer(MonitoredGroup group) {
        this.group = group;
        services = group.services();
        alarm = group.alarm();
    }

    /** Saves the configuration, and announces it as soon as it is on disk. */
    void onNewConfiguration() {
        versionToAwait = services.saver().changed();
        group.servers().all().forEach(server -> server.hellos().hurry());
        group.peers().all().forEach(peer -> peer.hellos().hurry());
    }

    void review() {
        if (!services.saver().hasSaved(versionToAwait, alarm)) {
            return;
        }
        for (Peer peer : group.peers().all()) {
            if (peer.probe().isResponsive()) {
                publishIfDue(peer.probe(), peer.hellos());
            }
        }
        for (MonitoredServer replica : group.replicas()) {
            publishOn(replica);
        }
        if (mayConfirmMaster()) {
            publishOn(group.master());
        }
    }

    /**
     * A Baton master that restarted or stalled takes a hello with its address as leave to accept writes. So it gets
     * none while it may be being replaced, nor from a sentinel that has itself been away and has not caught up.
     */
    private boolean mayConfirmMaster() {
        long awakeSince = services.tilt().awakeSince();
        Peers peers = group.peers();
        return !group.mayBeReplacingMaster()
                && (peers.all().isEmpty()
                        || peers.heardAt() > awakeSince
                        || alarm.reached(awakeSince + services.periods().of(Period.PUBLISH_PERIOD)));
    }

    /** A hello tells a Baton server that it is watched, so it waits for the server to show that it is one of ours. */
    private void publishOn(MonitoredServer server) {
        if (server.liveInfo() != null
                && server.standing() == Standing.MEMBER
                && server.probe().isKeepingUp()) {
            publishIfDue(server.probe(), server.hellos());
        }
    }

    private void publishIfDue(Probe probe, Cadence cadence) {
        if (cadence.isDue(alarm, services.periods().of(Period.PUBLISH_PERIOD))) {
            LocalSentinel self = services.self();
            var hello = new Hello(
                    self.introduceFrom(probe.localHost()),
                    self.id(),
                    services.saver().savedEpoch(),
                    group.name(),
                    services.announced(group.master().address()),
                    group.configEpoch());
            probe.poll(ignored -> {}, "PUBLISH", Sentinel.HELLO_CHANNEL, hello.encode());
        }
    }
}
