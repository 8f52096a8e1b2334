package io.baton.replication.durable;

import io.baton.platform.Clock;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;

/** The state of durable mode that outlasts a change of role. A master's and a replica's logic both work on it. */
record DurableContext(
        ReplicationEnvironment environment,
        Replication replication,
        DurableNode node,
        LedgerKeeper keeper,
        LocalMember member,
        MembershipView membership,
        Recoveries recoveries) {
    Clock clock() {
        return environment.clock();
    }

    long now() {
        return environment.now();
    }
}
