package io.baton.sentinel.failover;

/** How far a replica has got in following the new master. */
public enum ReconfigurationProgress {
    SENT("reconf_sent"),
    IN_PROGRESS("reconf_inprog"),
    DONE("reconf_done");

    private final String flag;

    ReconfigurationProgress(String flag) {
        this.flag = flag;
    }

    /** The flag that {@code SENTINEL REPLICAS} shows. */
    public String flag() {
        return flag;
    }
}
