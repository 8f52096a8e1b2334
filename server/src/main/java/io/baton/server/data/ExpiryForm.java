package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.store.type.hash.HashValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four ways in which commands give an expiry time, named as {@code SET} names them. */
enum ExpiryForm {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

    static final String SYNTAX =
            "EX=seconds:int|PX=milliseconds:int|EXAT=unix-time-seconds:time|PXAT=unix-time-milliseconds:time";

    private static final List<ExpiryForm> ALL = List.of(values());

    private final int unitMillis;
    private final boolean relative;

    ExpiryForm(int unitMillis, boolean relative) {
        this.unitMillis = unitMillis;
        this.relative = relative;
    }

    static @Nullable ExpiryForm named(Bytes word) {
        for (int i = 0; i < ALL.size(); i++) {
            if (word.is(ALL.get(i).name())) {
                return ALL.get(i);
            }
        }
        return null;
    }

    /** The argument as Unix time in milliseconds. */
    long read(Call call, int index) {
        long amount = call.integer(index);
        try {
            return Math.addExact(Math.multiplyExact(amount, unitMillis), relative ? call.nowMillis() : 0);
        } catch (ArithmeticException overflow) {
            throw invalid(call);
        }
    }

    long readPositive(Call call, int index) {
        if (call.integer(index) <= 0) {
            throw invalid(call);
        }
        return read(call, index);
    }

    long readForField(Call call, int index) {
        CommandException.refuseIf(call.integer(index) < 0, "invalid expire time, must be >= 0");
        long atMillis = read(call, index);
        // Valkey allows later times, which mean the same.
        if (atMillis > HashValue.LATEST_EXPIRY_MILLIS && !call.client().is(ClientFlag.REPLAYS)) {
            throw invalid(call);
        }
        return Math.min(atMillis, HashValue.LATEST_EXPIRY_MILLIS);
    }

    /** A field's time is rounded up. */
    long showForField(long atMillis, long nowMillis) {
        return (Math.max(0, relative ? atMillis - nowMillis : atMillis) + unitMillis - 1) / unitMillis;
    }

    /** Unix time in milliseconds in this form, rounded to the nearest unit. */
    long show(long atMillis, long nowMillis) {
        long millis = Math.max(0, relative ? atMillis - nowMillis : atMillis);
        return Long.divideUnsigned(millis + unitMillis / 2, unitMillis);
    }

    private static CommandException invalid(Call call) {
        return CommandException.error(
                "invalid expire time in '" + call.command().name() + "' command");
    }
}
