package io.baton.replication.durable;

import io.baton.platform.Clock;
import io.baton.replication.Replication;

/** What the parts of durable mode share. */
record Context(
        Clock clock, Replication replication, DurableNode node, LedgerKeeper keeper, Member member, Roster roster) {
    long now() {
        return clock.monotonicMillis();
    }
}
