package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.protocol.Bytes;

/** How far a replica has come with its master: idle, dialing, handshaking, perhaps receiving a snapshot, following. */
sealed interface UpstreamPhase permits UpstreamPhase.Idle, UpstreamPhase.Dialing, Handshaking, Receiving, Following {
    /** As ROLE spells it. */
    String name();

    default void onData(Bytes data) {}

    default void onClosed(String reason) {}

    default void onTick() {}

    /** Lets go of all that the phase holds, its link included. */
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

    /** Waits for a connection. */
    record Dialing(Cancellable attempt) implements UpstreamPhase {
        @Override
        public String name() {
            return "connecting";
        }

        @Override
        public void abandon() {
            attempt.cancel();
        }
    }
}
