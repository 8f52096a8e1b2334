package io.baton.sentinel;

/** No failover of this sentinel's is under way. It starts one when the master needs replacing and its turn has come. */
record Watching(int failures, long failedAt, long notBefore) implements FailoverPhase {
    static final Watching AT_EASE = new Watching(0, 0, 0);

    /** Time for the sentinel ahead in line to save its vote and ask for ours. Starting together would split the vote. */
    private static final long TURN_MILLIS = 80;

    private static final long FIRST_RETRY_MILLIS = 25;
    private static final int MAX_DOUBLINGS = 7;

    static Watching afterFailure(MonitoredGroup group, int failures) {
        long now = group.alarm().now();
        long delay = FIRST_RETRY_MILLIS << Math.min(failures - 1, MAX_DOUBLINGS);
        return new Watching(
                failures, now, now + delay + group.services().random().nextLong(delay));
    }

    @Override
    public FailoverPhase advance(MonitoredGroup group) {
        Alarm alarm = group.alarm();
        long neededSince = group.failoverNeededSince();
        if (neededSince == 0) {
            return failures > 0 && !group.master().isDown() ? AT_EASE : this;
        }
        long earliest =
                Math.max(Math.max(neededSince, notBefore), group.ballot().deferUntil());
        long turn = TURN_MILLIS + 2 * group.services().saver().writeMillis();
        if (!alarm.reached(earliest + turn * group.peers().placeInLine())) {
            return this;
        }
        // An attempt that is bound to fail again would only use up epochs, and other sentinels' patience.
        if (failures > 0
                && !canSucceed(group)
                && !alarm.reached(failedAt + 2 * group.settings().failoverTimeoutMillis())) {
            return this;
        }
        return Campaigning.begin(group, null, failures);
    }

    @Override
    public String label() {
        return "none";
    }

    private static boolean canSucceed(MonitoredGroup group) {
        return group.peers().responsiveWithSelf() >= group.peers().votesNeeded()
                && group.services().saver().failure() == null
                && (group.successor() != null || new ReplicaChoice(group).best(null) != null);
    }
}
