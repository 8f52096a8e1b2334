package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import org.jspecify.annotations.Nullable;

/** A replica as its master sees it: one {@code slaveN} line of {@code INFO}, whose spelling the state has. */
public record ReplicaStatus(Address address, String state, long acknowledgedOffset, long lagSeconds) {
    /** Returns null if the line names no address that can be dialed. */
    static @Nullable ReplicaStatus parse(String line) {
        Address address = Hosts.address(InfoFields.part(line, "ip="), InfoFields.part(line, "port="));
        return address == null
                ? null
                : new ReplicaStatus(
                        address,
                        InfoFields.part(line, "state="),
                        InfoFields.numberIn(InfoFields.part(line, "offset="), 0),
                        InfoFields.numberIn(InfoFields.part(line, "lag="), 0));
    }

    public boolean isOnline() {
        return state.equals("online");
    }

    String encode() {
        return "ip=" + address.host() + ",port=" + address.port() + ",state=" + state + ",offset=" + acknowledgedOffset
                + ",lag=" + lagSeconds;
    }
}
