package io.baton.server.script;

import io.baton.platform.Clock;
import io.baton.server.command.Call;
import io.baton.server.command.Effects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of a script or function: what it has chosen and done so far, and whether it may go on. */
final class ScriptRun implements Watchdog {
    private static final Logger LOG = LoggerFactory.getLogger(ScriptRun.class);
    private static final long TURN_NANOS = 2_000_000;

    final Call call;
    final CompiledScript program;
    final boolean isReadOnly;
    Effects.Reach reach = Effects.Reach.EVERYWHERE;
    boolean speaksResp3;
    boolean hasWritten;

    private final Clock clock;
    private final ScriptTurns turns;
    private final long thresholdMillis;
    private final long startNanos;
    private long turnStartNanos;
    private boolean slow;
    private @Nullable String abortedWith;

    ScriptRun(Call call, CompiledScript program, ScriptTurns turns, long thresholdMillis, Clock clock) {
        this.clock = clock;
        startNanos = clock.nanoTime();
        this.call = call;
        this.program = program;
        this.turns = turns;
        this.thresholdMillis = thresholdMillis;
        isReadOnly = call.command().name().endsWith("_ro") || program.declares(ScriptFlag.NO_WRITES);
    }

    @Override
    public @Nullable String checkpoint() {
        if (abortedWith == null
                && turns.mayPause()
                && (slow ? clock.nanoTime() - turnStartNanos > TURN_NANOS : isOverdue())) {
            if (!slow) {
                slow = true;
                LOG.warn(
                        "Slow script detected: still in execution after {} milliseconds. You can try killing the script using the {} command. Script name is: {}.",
                        elapsedMillis(),
                        killCommand(),
                        program.name());
            }
            turns.pause();
            turnStartNanos = clock.nanoTime();
        }
        return abortedWith;
    }

    @Override
    public void abort(String error) {
        abortedWith = abortedWith == null ? error : abortedWith;
    }

    @Nullable
    String abortedWith() {
        return abortedWith;
    }

    long elapsedMillis() {
        return (clock.nanoTime() - startNanos) / 1_000_000;
    }

    String busyError() {
        return "BUSY Redis is busy running a script. You can only call " + killCommand() + " or SHUTDOWN NOSAVE.";
    }

    private String killCommand() {
        return program.isFunction() ? "FUNCTION KILL" : "SCRIPT KILL";
    }

    private boolean isOverdue() {
        return thresholdMillis > 0 && elapsedMillis() >= thresholdMillis;
    }
}
