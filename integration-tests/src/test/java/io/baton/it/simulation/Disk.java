package io.baton.it.simulation;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Position;
import io.baton.replication.StreamPosition;
import io.baton.replication.durable.Ledger;
import io.baton.replication.guard.GuardState;
import org.jspecify.annotations.Nullable;

/** What outlives a server's process. */
final class Disk {
    Ledger ledger = Ledger.BLANK;
    GuardState guards;

    /** The master in the configuration file, or null. */
    @Nullable
    Address master;

    /** The data in the append-only file or the dump, with the file's last mark or the dump's place. */
    Write data;

    @Nullable
    Position mark;

    @Nullable
    StreamPosition dump;

    Disk(World world) {
        guards = GuardState.unwatched(world.newId());
        data = world.promise.withId(0);
    }
}
