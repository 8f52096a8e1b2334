package io.baton.sentinel;

/** A handover: the master's writes are paused until the chosen replica has them all. */
record CatchingUp(Attempt attempt, MonitoredServer chosen, Pause pause, long since) implements FailoverPhase {
    static final String ABORT_EVENT = "-failover-abort-handover";

    private static final long MIN_WAIT_MILLIS = 2_000;
    private static final long MAX_WAIT_MILLIS = 5_000;
    private static final long MAX_POLL_MILLIS = 50;

    /** Other sentinels' pings queue behind their paused hellos, so a long pause would look like a dead master. */
    static long patienceMillis(GroupSettings settings) {
        long wait = Math.max(MIN_WAIT_MILLIS, Math.min(MAX_WAIT_MILLIS, settings.downAfterMillis() / 2));
        return Math.min(wait, settings.failoverTimeoutMillis());
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        String reasonToStop = attempt.reasonToStop(group);
        if (reasonToStop != null) {
            return giveUp(group, reasonToStop);
        }
        pause.maintain();
        ServerInfo.History end = pause.end();
        if (end != null && !pause.hasFailed()) {
            if (hasReached(end)) {
                return goOn(group);
            }
            chosen.pollInfo(Cadence.easingOff(group.alarm().now() - since, MAX_POLL_MILLIS));
        }
        if (!pause.hasFailed() && !group.alarm().reached(since + patienceMillis(group.settings()))) {
            return this;
        }
        if (!attempt.isForced()) {
            return giveUp(group, ABORT_EVENT);
        }
        group.events().warn("+handover-forced", chosen);
        return goOn(group);
    }

    @Override
    public String label() {
        return "wait_catch_up";
    }

    @Override
    public void abandon(MonitoredGroup group) {
        pause.letGo();
    }

    private FailoverPhase goOn(MonitoredGroup group) {
        return group.servers().isDurable()
                ? Fencing.begin(group, attempt, chosen, pause)
                : Promoting.begin(group, attempt, chosen, pause);
    }

    private boolean hasReached(ServerInfo.History end) {
        ServerInfo info = chosen.liveInfo();
        ServerInfo.Upstream upstream = info == null ? null : info.upstream();
        return info != null
                && upstream != null
                && info.history().id().equals(end.id())
                && upstream.offset() >= end.offset();
    }

    private FailoverPhase giveUp(MonitoredGroup group, String event) {
        pause.lift();
        return attempt.abort(group, event);
    }
}
