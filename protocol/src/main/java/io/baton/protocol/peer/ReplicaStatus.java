package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import java.util.List;
import java.util.Map;

/** A replica as its master sees it: one {@code slaveN} line of {@code INFO}, whose spelling the state has. */
public record ReplicaStatus(Address address, String state, long acknowledgedOffset, long lagSeconds) {
    /** The replicas among the fields of {@code INFO replication}, also those that cannot be dialed. */
    public static List<ReplicaStatus> allIn(Map<String, String> fields) {
        return new InfoFields(fields)
                .replicaLines().stream().map(ReplicaStatus::parse).toList();
    }

    static ReplicaStatus parse(String line) {
        return new ReplicaStatus(
                new Address(InfoFields.part(line, "ip="), Math.max(0, Hosts.port(InfoFields.part(line, "port=")))),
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
