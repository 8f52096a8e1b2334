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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Following streams, alone or as one of a group, and waiting for new entries. */
final class StreamReadCommands {
    /** The most entries for a client that has waited and named no count. */
    private static final long COUNT_AFTER_WAITING = 1000;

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
                                "GROUP=group_consumer(group consumer) [COUNT=count:int] [BLOCK=milliseconds:int] [NOACK] STREAMS=streams(key:key... id...)")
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
        RespWriter.DeferredHeader header = null;
        int served = 0;
        for (int i = 0; i < positions.size(); i++) {
            StreamValue stream = call.values().findStream(read.key(call, i));
            if (stream != null && hasAnswer(call, read, stream, positions.get(i))) {
                header = header != null ? header : call.reply().deferHeader();
                answer(call, read, read.key(call, i), stream, positions.get(i), Long.MAX_VALUE);
                served++;
            }
        }
        if (header != null && call.reply().isResp3()) {
            header.map(served);
        } else if (header != null) {
            header.array(served);
        } else if (read.timeoutMillis() >= 0 && call.mayBlock()) {
            waitForEntries(call, read, positions);
        } else {
            call.reply().nilArray();
        }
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
                (resumed, key) -> resume(resumed, read, key, requireNonNull(byKey.get(key))));
    }

    private static boolean resume(Call call, StreamRead read, Bytes key, StreamId position) {
        call.keyspace().countLookups(false);
        Entry entry = call.database().inspect(key);
        StreamValue stream = entry != null && entry.type() instanceof StreamType ? call.values().stream(entry) : null;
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

    /** The id after which to read one of the streams. */
    private static StreamId position(Call call, StreamRead read, int index) {
        StreamValue stream = call.values().findStream(read.key(call, index));
        if (read.inGroup() && (stream == null || stream.groups().find(call.argument(read.groupIndex())) == null)) {
            throw PendingCommands.noKeyOrGroup(
                    read.key(call, index), call.argument(read.groupIndex()), " in XREADGROUP with GROUP option");
        }
        int at = read.idIndex(index);
        if (call.is(at, "$") && read.inGroup()) {
            throw CommandException.error("The $ ID is meaningless in the context of XREADGROUP: you want to read the"
                    + " history of this consumer by specifying a proper ID, or use the > ID to get new messages."
                    + " The $ ID would just return an empty result set.");
        }
        if (call.is(at, ">") && !read.inGroup()) {
            throw CommandException.error("The > ID can be specified only when calling XREADGROUP using the GROUP"
                    + " <group> <consumer> option.");
        }
        if (call.is(at, "$")) {
            return stream == null ? StreamId.MIN : stream.lastId();
        }
        return call.is(at, ">") ? UNDELIVERED : StreamIds.exact(call, at);
    }

    /** A consumer that asks for its pending entries gets a reply even if it has none. */
    private static boolean hasAnswer(Call call, StreamRead read, StreamValue stream, StreamId position) {
        if (read.inGroup() && !position.equals(UNDELIVERED)) {
            return true;
        }
        return stream.countUpTo(read.inGroup() ? group(call, read, stream).lastDelivered() : position) < stream.size();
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
        var delivery =
                new GroupDelivery(call, key, stream, group(call, read, stream), call.argument(read.groupIndex() + 1));
        if (position.equals(UNDELIVERED)) {
            delivery.deliverNew(limit, read.needsAcknowledgement());
        } else {
            delivery.deliverAgain(position, limit);
        }
    }

    private static StreamGroups.ConsumerGroup group(Call call, StreamRead read, StreamValue stream) {
        StreamGroups.ConsumerGroup group = stream.groups().find(call.argument(read.groupIndex()));
        if (group == null) {
            throw new CommandException("NOGROUP the consumer group this client was blocked on no longer exists");
        }
        return group;
    }
}
