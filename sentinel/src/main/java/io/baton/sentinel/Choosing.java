package io.baton.sentinel;

/** This sentinel leads the failover, and picks the replica to promote from fresh reports. */
record Choosing(Attempt attempt, long since) implements FailoverPhase {
    private static final long WAIT_FOR_REPORTS_MILLIS = 1_000;

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        String reasonToStop = attempt.reasonToStop(group);
        if (reasonToStop != null) {
            return attempt.abort(group, reasonToStop);
        }
        if (isReportMissing(group) && !group.alarm().reached(since + WAIT_FOR_REPORTS_MILLIS)) {
            return this;
        }
        FailoverRequest request = attempt.request();
        MonitoredServer chosen = request == null ? group.successor() : null;
        boolean needsFence = chosen == null && group.servers().isDurable();
        if (chosen == null) {
            chosen = new ReplicaChoice(group).best(attempt.target());
        }
        if (chosen == null) {
            return attempt.abort(group, "-failover-abort-no-good-slave");
        }
        MonitoredServer master = group.master();
        boolean isHandover =
                request != null && !master.isDown() && master.probe().isConnected() && master.reportsMaster();
        if (isHandover || !needsFence) {
            group.events().warn("+selected-slave", chosen);
        }
        if (isHandover) {
            return new CatchingUp(
                    attempt, chosen, new Pause(group), group.alarm().now());
        }
        if (request != null && request.isCoordinated()) {
            return attempt.abort(group, CatchingUp.ABORT_EVENT);
        }
        return needsFence ? Fencing.begin(group, attempt, null, null) : Promoting.begin(group, attempt, chosen, null);
    }

    @Override
    public String label() {
        return "select_slave";
    }

    private boolean isReportMissing(MonitoredGroup group) {
        boolean isMissing = false;
        for (MonitoredServer replica : group.replicas()) {
            boolean isExpected = !replica.isDown() && !replica.probe().hasRefusedFor(0);
            isMissing |= !replica.refreshInfoSince(attempt.startedAt()) && isExpected;
        }
        return isMissing;
    }
}
