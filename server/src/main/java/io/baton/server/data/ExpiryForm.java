package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four ways in which commands give an expiry time, named as {@code SET} names them. */
enum ExpiryForm {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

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
