package io.baton.sentinel.failover;

import io.baton.protocol.peer.HandoverSignals;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ServerReport;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.BooleanSupplier;

/** Notices that the master asks for a handover, and keeps telling it that this sentinel could lead one. */
final class LeavingMaster {
    private final MonitoredGroup group;
    private final ReviewTimer timer;
    private final PeriodicTask offers = new PeriodicTask();
    private long requestedSince;

    LeavingMaster(MonitoredGroup group, ReviewTimer timer) {
        this.group = group;
        this.timer = timer;
    }

    /** A master that gets no offer turns to other ways, so none is made that this sentinel could not keep. */
    void review(BooleanSupplier canLead) {
        MonitoredServer master = group.master();
        ServerReport info = master.liveInfo();
        if (info == null || !info.requestsHandover() || master.isDown()) {
            requestedSince = 0;
            return;
        }
        if (requestedSince == 0) {
            requestedSince = timer.now();
        }
        // The master does not say when its shutdown is called off.
        master.pollInfo(HandoverSignals.PERIOD_MILLIS);
        group.replicas().forEach(replica -> replica.pollInfo(HandoverSignals.PERIOD_MILLIS));
        if (master.link().isKeepingUp()
                && canLead.getAsBoolean()
                && offers.startIfDue(timer, HandoverSignals.PERIOD_MILLIS)) {
            master.link().send("PUBLISH", Hello.CHANNEL, HandoverSignals.OFFER);
        }
    }

    /** Zero while the master asks for no handover. */
    long requestedSince() {
        return requestedSince;
    }
}
