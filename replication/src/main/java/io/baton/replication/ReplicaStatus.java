package io.baton.replication;

import io.baton.protocol.Address;

/** A replica as its master sees it. The state is spelled as in INFO. */
public record ReplicaStatus(Address address, String state, long acknowledgedOffset, long lagSeconds) {
    public boolean isOnline() {
        return state.equals("online");
    }
}
