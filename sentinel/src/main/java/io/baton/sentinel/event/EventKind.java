package io.baton.sentinel.event;

/** The kinds of event that a sentinel publishes, each with its pub/sub channel. */
public enum EventKind {
    // The sentinel as a whole.
    TILT_ENTERED("+tilt", Importance.HIGH),
    TILT_EXITED("-tilt", Importance.HIGH),
    SCRIPT_TIMED_OUT("-script-timeout", Importance.HIGH),
    SCRIPT_FAILED("-script-error", Importance.HIGH),

    // What an operator did to a group.
    GROUP_ADDED("+monitor", Importance.HIGH),
    GROUP_REMOVED("-monitor", Importance.HIGH),
    GROUP_RESET("+reset-master", Importance.HIGH),
    OPTION_SET("+set", Importance.HIGH),
    REPLICA_FORGOTTEN("-slave", Importance.HIGH),
    SENTINEL_FORGOTTEN("-sentinel", Importance.HIGH),

    // Discovery.
    REPLICA_FOUND("+slave", Importance.LOW),
    SERVER_RESTARTED("+reboot", Importance.LOW),
    ROLE_AS_EXPECTED("+role-change", Importance.LOW),
    ROLE_UNEXPECTED("-role-change", Importance.LOW),
    SYNC_REFUSED("+sync-refused", Importance.HIGH),
    SYNC_RESUMED("-sync-refused", Importance.HIGH),
    GROUP_RECOVERED("+durable-recovered", Importance.HIGH),
    ROLLED_BACK("+rollback", Importance.HIGH),
    STRANGER_FOUND("+stranger", Importance.HIGH),
    STRANGER_CLEARED("-stranger", Importance.HIGH),
    SENTINEL_FOUND("+sentinel", Importance.LOW),
    SENTINEL_MOVING("+sentinel-address-switch", Importance.LOW),
    SENTINEL_MOVED("+sentinel-address-update", Importance.LOW),
    SENTINEL_DISPLACED("+sentinel-invalid-addr", Importance.LOW),
    DUPLICATE_ID("+duplicate-myid", Importance.HIGH),
    NAME_REFUSED("+refused-hostname", Importance.HIGH),

    // Who is down.
    SDOWN_ENTERED("+sdown", Importance.HIGH),
    SDOWN_EXITED("-sdown", Importance.HIGH),
    ODOWN_ENTERED("+odown", Importance.HIGH),
    ODOWN_EXITED("-odown", Importance.HIGH),

    // The steps of a failover.
    NEW_EPOCH("+new-epoch", Importance.HIGH),
    FAILOVER_TRIED("+try-failover", Importance.HIGH),
    VOTED("+vote-for-leader", Importance.HIGH),
    ELECTED("+elected-leader", Importance.HIGH),
    SELECTING_REPLICA("+failover-state-select-slave", Importance.HIGH),
    REPLICA_SELECTED("+selected-slave", Importance.HIGH),
    HANDOVER_FORCED("+handover-forced", Importance.HIGH),
    FENCING("+failover-state-fence", Importance.LOW),
    FENCED("+fenced", Importance.LOW),
    SENDING_PROMOTION("+failover-state-send-slaveof-noone", Importance.LOW),
    AWAITING_PROMOTION("+failover-state-wait-promotion", Importance.LOW),
    REPLICA_PROMOTED("+promoted-slave", Importance.HIGH),
    RECONFIGURING_REPLICAS("+failover-state-reconf-slaves", Importance.HIGH),
    RECONF_SENT("+slave-reconf-sent", Importance.LOW),
    RECONF_SENT_BEST_EFFORT("+slave-reconf-sent-be", Importance.LOW),
    RECONF_IN_PROGRESS("+slave-reconf-inprog", Importance.LOW),
    RECONF_DONE("+slave-reconf-done", Importance.LOW),
    RECONF_TIMED_OUT("-slave-reconf-sent-timeout", Importance.LOW),
    FAILOVER_TIMED_OUT("+failover-end-for-timeout", Importance.HIGH),
    FAILOVER_ENDED("+failover-end", Importance.HIGH),
    CONFIG_ADOPTED("+config-update-from", Importance.HIGH),
    MASTER_SWITCHED("+switch-master", Importance.HIGH),

    // Why an attempt at a failover was given up.
    ABORTED_NOT_ELECTED("-failover-abort-not-elected", Importance.HIGH),
    ABORTED_MASTER_IS_BACK("-failover-abort-master-is-back", Importance.HIGH),
    ABORTED_NO_GOOD_REPLICA("-failover-abort-no-good-slave", Importance.HIGH),
    ABORTED_HANDOVER("-failover-abort-handover", Importance.HIGH),
    ABORTED_NO_MAJORITY("-failover-abort-no-majority", Importance.HIGH),
    ABORTED_PROMOTION("-failover-abort-slave-timeout", Importance.HIGH),

    // Corrections of a server's role.
    CONVERTED_TO_REPLICA("+convert-to-slave", Importance.LOW),
    REPLICA_REPOINTED("+fix-slave-config", Importance.LOW);

    private enum Importance {
        LOW,
        HIGH
    }

    private final String channel;
    private final Importance importance;

    EventKind(String channel, Importance importance) {
        this.channel = channel;
        this.importance = importance;
    }

    public String channel() {
        return channel;
    }

    /** Whether it is logged as a warning. An important event of a group also goes to the notification script. */
    public boolean isImportant() {
        return importance == Importance.HIGH;
    }

    /** Whether it ends an attempt at a failover without a new master. */
    public boolean isAbort() {
        return switch (this) {
            case ABORTED_NOT_ELECTED,
                    ABORTED_MASTER_IS_BACK,
                    ABORTED_NO_GOOD_REPLICA,
                    ABORTED_HANDOVER,
                    ABORTED_NO_MAJORITY,
                    ABORTED_PROMOTION -> true;
            default -> false;
        };
    }
}
