package io.baton.server.command;

/** Reads how long a command may block. Zero means for ever. */
public final class Timeouts {
    private Timeouts() {}

    public static long inMillis(Call call, int index) {
        return checked(call, call.integer(index, "timeout is not an integer or out of range"));
    }

    /** Reads seconds, which may have a fraction, and returns milliseconds. */
    public static long inSeconds(Call call, int index) {
        double millis = Math.ceil(1000 * call.floating(index, "timeout is not a float or out of range"));
        if (millis > Long.MAX_VALUE) {
            throw CommandException.error("timeout is out of range");
        }
        return checked(call, (long) millis);
    }

    private static long checked(Call call, long millis) {
        if (millis < 0) {
            throw CommandException.error("timeout is negative");
        }
        if (millis > Long.MAX_VALUE - call.nowMillis()) {
            throw CommandException.error("timeout is out of range");
        }
        return millis;
    }
}
