package io.baton.server.replication;

import io.baton.replication.WriteVerdict;
import io.baton.server.command.ClientPause;

/** Turns a verdict on writes into a pause. */
final class WritePause {
    private final ClientPause.Reason reason;

    WritePause(ClientPause pause) {
        reason = pause.newReason();
    }

    void apply(WriteVerdict verdict) {
        switch (verdict) {
            case HOLD -> reason.impose(ClientPause.Scope.WRITES);
            // An expiry is a write too, and would make a master that is only behind into one that has diverged.
            case REFUSE -> reason.impose(ClientPause.Scope.BACKGROUND);
            case ALLOW -> reason.lift();
        }
    }
}
