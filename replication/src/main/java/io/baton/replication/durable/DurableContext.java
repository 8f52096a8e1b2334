package io.baton.replication.durable;

import io.baton.platform.Clock;
import io.baton.replication.Replication;

/** The state of durable mode that outlasts a change of role. A master's and a replica's logic both work on it. */
record DurableContext(
        Clock clock,
        Replication replication,
        DurableNode node,
        LedgerKeeper keeper,
        LocalMember member,
        MembershipView membership) {
    long now() {
        return clock.monotonicMillis();
    }
}
