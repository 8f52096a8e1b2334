package io.baton.sentinel.group;

/** Says that a request cannot be carried out. Its message is the error for the client, beginning with the code. */
public final class SentinelRefusal extends RuntimeException {
    public SentinelRefusal(String error) {
        super(error, null, false, false);
    }

    public static SentinelRefusal noSuchGroup() {
        return new SentinelRefusal("ERR No such master with that name");
    }

    public static SentinelRefusal failoverInProgress() {
        return new SentinelRefusal("INPROG Failover already in progress");
    }
}
