package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Bytes;

/** How far a replica has come with its master: idle, in the handshake, in a full sync, or following the stream. */
sealed interface UpstreamPhase permits UpstreamPhase.Idle, HandshakePhase, FullSyncPhase, FollowingPhase {
    /** As ROLE spells it. */
    String name();

    default void onData(Bytes data) {}

    default void onClosed(String reason) {}

    default void onTick() {}

    /** Releases everything that the phase holds, its link included. */
    void abandon();

    /** Waits to try again. */
    record Idle(Cancellable timer) implements UpstreamPhase {
        @Override
        public String name() {
            return "connect";
        }

        @Override
        public void abandon() {
            timer.cancel();
        }
    }
}
