package io.baton.server.data;

import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.Effect;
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
    private @Nullable ReferencePolicy policy;

    /** Reads the option at this position if there is one, and returns the position after it. */
    int read(Call call, int at) {
        if (policy == null && ReferencePolicy.at(call, at) != null) {
            policy = ReferencePolicy.at(call, at);
            return at + 1;
        }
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

    /** Whether {@link #apply} replicates what it does. If not, the stream's new length says it all. */
    boolean replicatesItself() {
        return policy == ReferencePolicy.ACKED || policy == ReferencePolicy.DELREF;
    }

    /** A replica's nodes may end elsewhere, so it is told exactly what is left. */
    static Effect withLength(Effect effect, StreamValue stream) {
        return effect.with("MAXLEN").with("=").with(stream.size());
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
        long removed = excess;
        if (policy == null || policy == ReferencePolicy.KEEPREF) {
            stream.removeFirst(excess);
        } else {
            removed = removeReleased(call, stream, policy, excess);
        }
        if (removed > 0) {
            call.notify(EventClass.STREAM, "xtrim", call.argument(1));
        }
        return removed;
    }

    /** Passes over the entries that must stay. */
    private long removeReleased(Call call, StreamValue stream, ReferencePolicy references, long excess) {
        long end = minId != null ? excess : stream.size();
        if (references == ReferencePolicy.ACKED) {
            end = Math.min(end, stream.countUpTo(stream.groups().deliveredToAll()));
        }
        long removed = 0;
        long kept = 0;
        long leading = 0;
        for (long seen = 0; seen < end && removed < excess; seen++) {
            StreamId id = stream.idAt(leading + kept);
            if (!references.release(call, stream, id)) {
                kept++;
                continue;
            }
            removed++;
            if (kept == 0) {
                leading++;
            } else {
                stream.delete(id);
                call.replicateAs("XDEL").with(call.argument(1)).with(id.toString());
            }
        }
        if (leading > 0) {
            stream.removeFirst(leading);
            withLength(call.replicateAs("XTRIM").with(call.argument(1)), stream);
        }
        return removed;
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
