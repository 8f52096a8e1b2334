package io.baton.replication.durable;

import io.baton.platform.Clock;
import io.baton.replication.Replication;

/** The parts of durable mode that exist in every role, for the parts that come and go with a role. */
record DurableParts(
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
