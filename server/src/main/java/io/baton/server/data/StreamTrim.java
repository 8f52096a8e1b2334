package io.baton.server.data;

import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** The options that {@code XADD} and {@code XTRIM} share, which say how much of a stream to drop. */
final class StreamTrim {
    private static final long UNSET = -1;

    private long maxLength = UNSET;
    private @Nullable StreamId minId;
    private boolean approximate;
    private long limit = UNSET;

    /** Reads the option at this position if there is one, and returns the position after it. */
    int read(Call call, int at) {
        if (at + 1 >= call.size()) {
            return at;
        }
        if (call.is(at, "limit")) {
            limit = notNegative(call.integer(at + 1), "LIMIT");
            return at + 2;
        }
        if (!call.is(at, "maxlen") && !call.is(at, "minid")) {
            return at;
        }
        if (hasThreshold()) {
            throw CommandException.error("syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        boolean qualified = at + 2 < call.size() && (call.is(at + 1, "~") || call.is(at + 1, "="));
        approximate = qualified && call.is(at + 1, "~");
        int threshold = at + (qualified ? 2 : 1);
        if (call.is(at, "maxlen")) {
            maxLength = notNegative(call.integer(threshold), "MAXLEN");
        } else {
            minId = StreamIds.exact(call, threshold);
        }
        return threshold + 1;
    }

    /** Once all options are read. */
    void check(Call call, boolean needsThreshold) {
        if (limit > 0 && !hasThreshold()) {
            throw CommandException.error("syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (needsThreshold && !hasThreshold()) {
            throw CommandException.error("syntax error, XTRIM must be called with a trimming strategy");
        }
        if (call.client().is(ClientFlag.REPLAYS)) {
            // Redis passes on an approximate trim as an exact one, but leaves its spent LIMIT in.
            limit = 0;
        } else if (limit != UNSET && !approximate) {
            throw CommandException.error("syntax error, LIMIT cannot be used without the special ~ option");
        }
    }

    /** Returns the number of entries that it removed. */
    long apply(Call call, StreamValue stream) {
        long excess = minId != null ? stream.countBefore(minId) : maxLength == UNSET ? 0 : stream.size() - maxLength;
        if (approximate && excess > 0) {
            long allowed = limit == UNSET ? stream.nodes().usualTrimLimit() : limit == 0 ? excess : limit;
            excess = stream.nodes().entriesInWholeNodes(Math.min(excess, allowed), minId);
        }
        if (excess <= 0) {
            return 0;
        }
        stream.removeFirst(excess);
        call.notify(EventClass.STREAM, "xtrim", call.argument(1));
        return excess;
    }

    private boolean hasThreshold() {
        return maxLength != UNSET || minId != null;
    }

    private static long notNegative(long value, String option) {
        if (value < 0) {
            throw CommandException.error("The " + option + " argument must be >= 0.");
        }
        return value;
    }
}
