package io.baton.server.data;

import static io.baton.server.command.CommandFlag.BLOCKING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamType;
import io.baton.store.type.stream.StreamValue;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** Following streams, alone or as one of a group, and waiting for new entries. */
final class StreamReadCommands {
    /** The most entries for a client that has waited and named no count. */
    private static final long COUNT_AFTER_WAITING = 1000;

    /** Pending entries grow idle without any change to their key, so a reader that claims looks this often. */
    private static final long CLAIM_CHECK_MILLIS = 100;

    /** The most pending entries that one read claims, since they are sorted on the heap. */
    private static final long MAX_CLAIMED = 10_000;

    /** Stands for {@code >}, as no entry comes after it. */
    private static final StreamId UNDELIVERED = StreamId.MAX;

    private final KeyWaiters waiters;

    StreamReadCommands(KeyWaiters waiters) {
        this.waiters = waiters;
    }

    List<Command> commands() {
        return List.of(
                Command.named("xread")
                        .summary("Returns streams' entries after given ids, waiting if asked to.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("[COUNT=count:int] [BLOCK=milliseconds:int] STREAMS=streams(key:key... id...)")
                        .arity(-4)
                        .flags(READONLY, BLOCKING)
                        .keys(KeySpec.after("STREAMS", 1, RO, ACCESS).range(-1, 1, 2))
                        .runs(call -> read(call, StreamRead.parse(call, false))),
                Command.named("xreadgroup")
                        .summary("Delivers new or pending entries to one of a group's consumers.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax(
                                "GROUP=group_consumer(group consumer) [COUNT=count:int] [BLOCK=milliseconds:int] [CLAIM=min-idle-time:int] [NOACK] STREAMS=streams(key:key... id...)")
                        .arity(-7)
                        .flags(WRITE, BLOCKING)
                        .keys(KeySpec.after("STREAMS", 4, RO, ACCESS).range(-1, 1, 2))
                        .runs(call -> read(call, StreamRead.parse(call, true))));
    }

    private void read(Call call, StreamRead read) {
        call.keyspace().countLookups(true);
        List<StreamId> positions = IntStream.range(0, (int) read.keys().count())
                .mapToObj(i -> position(call, read, i))
                .toList();
        if (serve(call, read, positions)) {
            return;
        }
        if (read.timeoutMillis() >= 0 && call.mayBlock()) {
            waitForEntries(call, read, positions);
        } else {
            call.reply().nilArray();
        }
    }

    /** Returns false, without a reply, if no stream has anything. */
    private static boolean serve(Call call, StreamRead read, List<StreamId> positions) {
        RespWriter.DeferredHeader header = null;
        int served = 0;
        for (int i = 0; i < positions.size(); i++) {
            StreamValue stream = call.values().findStream(read.key(call, i));
            if (stream != null && hasAnswer(call, read, stream, positions.get(i))) {
                header = header != null ? header : call.reply().deferHeader();
                answer(call, read, read.key(call, i), stream, positions.get(i), Long.MAX_VALUE);
                served++;
            } else if (stream != null && read.inGroup()) {
                delivery(call, read, read.key(call, i), stream).meetEarlyIn74();
            }
        }
        if (header != null && call.reply().isResp3()) {
            header.map(served);
        } else if (header != null) {
            header.array(served);
        }
        return header != null;
    }

    private void waitForEntries(Call call, StreamRead read, List<StreamId> positions) {
        Map<Bytes, StreamId> byKey = new HashMap<>();
        for (int i = 0; i < positions.size(); i++) {
            byKey.putIfAbsent(read.key(call, i).copy(), positions.get(i));
        }
        waiters.block(
                call,
                (int) read.keys().first(),
                positions.size(),
                read.timeoutMillis(),
                read.claims() ? CLAIM_CHECK_MILLIS : 0,
                (resumed, key) -> resume(resumed, read, key, requireNonNull(byKey.get(key)), positions));
    }

    private static boolean resume(Call call, StreamRead read, Bytes key, StreamId position, List<StreamId> positions) {
        call.keyspace().countLookups(false);
        Entry entry = call.database().inspect(key);
        StreamValue stream = entry != null && entry.type() instanceof StreamType ? call.values().stream(entry) : null;
        if (call.compatibility().is74()) {
            boolean hasLostGroup = read.inGroup()
                    && (stream == null || stream.groups().find(call.argument(read.groupIndex())) == null);
            return (hasLostGroup || (stream != null && hasAnswer(call, read, stream, position)))
                    && runAnew(call, read, positions);
        }
        if (stream == null && read.inGroup()) {
            throw new CommandException("UNBLOCKED the stream key no longer exists");
        }
        if (stream == null || !hasAnswer(call, read, stream, position)) {
            return false;
        }
        if (call.reply().isResp3()) {
            call.reply().map(1);
        } else {
            call.reply().array(1);
        }
        answer(call, read, key, stream, position, COUNT_AFTER_WAITING);
        return true;
    }

    /** As later versions do, with the usual errors and for all its keys. */
    private static boolean runAnew(Call call, StreamRead read, List<StreamId> positions) {
        call.keyspace().countLookups(true);
        IntStream.range(0, positions.size()).forEach(index -> position(call, read, index));
        return serve(call, read, positions);
    }

    /** The id after which to read one of the streams. */
    private static StreamId position(Call call, StreamRead read, int index) {
        StreamValue stream = read.inGroup()
                ? requireGroup(call, read, read.key(call, index))
                : call.values().findStream(read.key(call, index));
        int at = read.idIndex(index);
        if ((call.is(at, "$") || call.is(at, "+")) && read.inGroup()) {
            throw CommandException.error(
                    "The " + call.text(at) + " ID is meaningless in the context of XREADGROUP: you want to read the"
                            + " history of this consumer by specifying a proper ID, or use the > ID to get new messages."
                            + " The " + call.text(at) + " ID would just return an empty result set.");
        }
        if (call.is(at, ">") && !read.inGroup()) {
            throw CommandException.error("The > ID can be specified only when calling XREADGROUP using the GROUP"
                    + " <group> <consumer> option.");
        }
        if (call.is(at, "+") && stream != null && stream.size() > 0) {
            return stream.size() == 1 ? StreamId.MIN : stream.idAt(stream.size() - 2);
        }
        if (call.is(at, "$") || call.is(at, "+")) {
            return stream == null ? StreamId.MIN : stream.lastId();
        }
        return call.is(at, ">") ? UNDELIVERED : StreamIds.exact(call, at);
    }

    private static StreamValue requireGroup(Call call, StreamRead read, Bytes key) {
        StreamValue stream = call.values().findStream(key);
        if (stream == null || stream.groups().find(call.argument(read.groupIndex())) == null) {
            throw PendingCommands.noKeyOrGroup(
                    key, call.argument(read.groupIndex()), " in XREADGROUP with GROUP option");
        }
        return stream;
    }

    /** A consumer that asks for its pending entries gets a reply even if it has none. */
    private static boolean hasAnswer(Call call, StreamRead read, StreamValue stream, StreamId position) {
        if (read.inGroup() && !position.equals(UNDELIVERED)) {
            return true;
        }
        return stream.countUpTo(read.inGroup() ? group(call, read, stream).lastDelivered() : position) < stream.size()
                || !idleEntries(call, read, stream, 1).isEmpty();
    }

    private static void answer(
            Call call, StreamRead read, Bytes key, StreamValue stream, StreamId position, long usualLimit) {
        long limit = read.count() == 0 ? usualLimit : read.count();
        (call.reply().isResp3() ? call.reply() : call.reply().array(2)).bulk(key);
        if (!read.inGroup()) {
            long first = stream.countUpTo(position);
            StreamCommands.write(call.reply(), stream, first, Math.min(limit, stream.size() - first), false);
            return;
        }
        GroupDelivery delivery = delivery(call, read, key, stream);
        if (position.equals(UNDELIVERED)) {
            List<StreamGroups.PendingEntry> idle = idleEntries(call, read, stream, limit);
            long fresh = delivery.countNew(limit - idle.size());
            call.reply().array(idle.size() + fresh);
            delivery.deliverIdle(idle);
            delivery.deliverNew(fresh, read.needsAcknowledgement(), read.claims());
        } else {
            delivery.deliverAgain(position, limit);
        }
    }

    /** Those that have waited longest come first. */
    private static List<StreamGroups.PendingEntry> idleEntries(
            Call call, StreamRead read, StreamValue stream, long limit) {
        if (!read.claims()) {
            return List.of();
        }
        Comparator<StreamGroups.PendingEntry> byAge = Comparator.comparingLong(
                        StreamGroups.PendingEntry::deliveredMillis)
                .thenComparing(StreamGroups.PendingEntry::id);
        var oldest = new PriorityQueue<>(byAge.reversed());
        StreamGroups.ConsumerGroup group = group(call, read, stream);
        for (long rank = stream.groups().pendingCount(group) - 1; rank >= 0; rank--) {
            StreamGroups.PendingEntry pending = stream.groups().pendingAt(group, rank);
            if (call.nowMillis() - pending.deliveredMillis() >= read.minIdleMillis() && stream.contains(pending.id())) {
                oldest.add(pending);
            }
            if (oldest.size() > Math.min(limit, MAX_CLAIMED)) {
                oldest.remove();
            }
        }
        return oldest.stream().sorted(byAge).toList();
    }

    private static GroupDelivery delivery(Call call, StreamRead read, Bytes key, StreamValue stream) {
        return new GroupDelivery(call, key, stream, group(call, read, stream), call.argument(read.groupIndex() + 1));
    }

    private static StreamGroups.ConsumerGroup group(Call call, StreamRead read, StreamValue stream) {
        StreamGroups.ConsumerGroup group = stream.groups().find(call.argument(read.groupIndex()));
        if (group == null) {
            throw new CommandException("NOGROUP the consumer group this client was blocked on no longer exists");
        }
        return group;
    }
}
