package io.baton.sentinel.state;

/**
 * What tells a group's server from another one at the same address. Ids are empty where unknown.
 *
 * @param nodeId survives restarts; only Baton's servers have one
 * @param wasMaster whether it has been the group's master since it last followed one
 */
public record ServerIdentity(String nodeId, String runId, long keys, boolean wasMaster) {
    public static final ServerIdentity UNKNOWN = new ServerIdentity("", "", 0, false);

    public ServerIdentity asMaster() {
        return new ServerIdentity(nodeId, runId, keys, true);
    }

    /** Key counts change all the time, and only their order of magnitude is worth a write to the disk. */
    public boolean isMuchLike(ServerIdentity other) {
        return nodeId.equals(other.nodeId)
                && runId.equals(other.runId)
                && wasMaster == other.wasMaster
                && Long.highestOneBit(keys) == Long.highestOneBit(other.keys);
    }
}
