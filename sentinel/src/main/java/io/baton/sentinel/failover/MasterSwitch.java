package io.baton.sentinel.failover;

import io.baton.protocol.Address;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.monitor.HelloPublisher;
import io.baton.sentinel.monitor.ServerDiscovery;
import io.baton.sentinel.time.ReviewTimer;

/** Changes a group's configuration, whether this sentinel led the failover or heard of it from another. */
public final class MasterSwitch {
    private final MonitoredGroup group;
    private final ServerDiscovery servers;
    private final HelloPublisher hellos;
    private final ReviewTimer timer;
    private final GroupEvents events;

    public MasterSwitch(
            MonitoredGroup group,
            ServerDiscovery servers,
            HelloPublisher hellos,
            ReviewTimer timer,
            GroupEvents events) {
        this.group = group;
        this.servers = servers;
        this.hellos = hellos;
        this.timer = timer;
        this.events = events;
    }

    /** Makes the server at this address the master, and saves and publishes that. */
    void switchTo(Address master, long epoch) {
        servers.makeMaster(master, timer.now());
        // What the sentinels said about one master says nothing of the next.
        group.clearObjectivelyDown();
        confirmMaster(epoch);
        timer.reviewNow();
    }

    /** Keeps the master, under a later epoch. */
    public void confirmMaster(long epoch) {
        group.adoptConfigEpoch(epoch);
        hellos.onNewConfiguration();
    }

    /** Switches to the master that another sentinel has announced, and tells clients and scripts. */
    public void follow(PeerSentinel sender, Address master, long epoch) {
        MonitoredServer former = group.master();
        events.raise(EventKind.CONFIG_ADOPTED, sender);
        switchTo(master, epoch);
        events.announceSwitch(former);
        events.runReconfigScript(GroupEvents.FailoverRole.OBSERVER, former);
    }
}
