package io.baton.server.data;

import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamGroups.GroupConsumer;
import io.baton.store.type.stream.StreamGroups.PendingEntry;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Listing and claiming the entries that a stream's consumer group was given. */
final class PendingCommands {
    static final List<Command> ALL = List.of(
            Command.named("xpending")
                    .summary("Sums up or lists a group's pending entries.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax("key:key group [filters([IDLE=min-idle-time:int] start end count:int [consumer])]")
                    .arity(-3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(PendingCommands::pending),
            Command.named("xclaim")
                    .summary("Gives pending entries to another consumer.")
                    .in(CommandFamily.STREAM, "5.0.0")
                    .syntax(
                            "key:key group consumer min-idle-time id... [IDLE=ms:int] [TIME=unix-time-milliseconds:time] [RETRYCOUNT=count:int] [FORCE] [JUSTID] [LASTID=id]")
                    .arity(-6)
                    .flags(WRITE, FAST)
                    .key(1, RW, UPDATE)
                    .tips("nondeterministic_output")
                    .runs(PendingCommands::claim),
            Command.named("xautoclaim")
                    .summary("Finds pending entries that have been idle, and gives them to a consumer.")
                    .in(CommandFamily.STREAM, "6.2.0")
                    .syntax("key:key group consumer min-idle-time start [COUNT=count:int] [JUSTID]")
                    .arity(-6)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .tips("nondeterministic_output")
                    .runs(PendingCommands::claimIdle));

    private static final long USUAL_CLAIM_COUNT = 100;
    private static final long MAX_CLAIM_COUNT = Long.MAX_VALUE / StreamId.BYTES;
    private static final int ATTEMPTS_PER_CLAIM = 10;

    private record StreamAndGroup(StreamValue stream, StreamGroups.ConsumerGroup group) {
        static StreamAndGroup of(Call call, @Nullable StreamValue stream) {
            StreamGroups.ConsumerGroup group =
                    stream == null ? null : stream.groups().find(call.argument(2));
            if (stream == null || group == null) {
                throw noKeyOrGroup(call.argument(1), call.argument(2), "");
            }
            return new StreamAndGroup(stream, group);
        }

        GroupDelivery delivery(Call call) {
            return new GroupDelivery(call, call.argument(1), stream, group, call.argument(3));
        }
    }

    /** A negative count of deliveries stands for one that was not given. */
    private record ClaimOptions(
            long deliveredMillis, long deliveries, boolean forces, boolean justIds, StreamId lastId) {
        static ClaimOptions parse(Call call, int first) {
            long now = call.nowMillis();
            long time = now;
            long deliveries = -1;
            boolean forces = false;
            boolean justIds = false;
            StreamId lastId = StreamId.MIN;
            for (int i = first; i < call.size(); i++) {
                boolean hasValue = i + 1 < call.size();
                if (call.is(i, "force")) {
                    forces = true;
                } else if (call.is(i, "justid")) {
                    justIds = true;
                } else if (hasValue && call.is(i, "idle")) {
                    time = now - call.integer(++i, "Invalid IDLE option argument for XCLAIM");
                } else if (hasValue && call.is(i, "time")) {
                    time = call.integer(++i, "Invalid TIME option argument for XCLAIM");
                } else if (hasValue && call.is(i, "retrycount")) {
                    deliveries = call.integer(++i, "Invalid RETRYCOUNT option argument for XCLAIM");
                } else if (hasValue && call.is(i, "lastid")) {
                    lastId = StreamIds.exact(call, ++i);
                } else {
                    throw CommandException.error("Unrecognized XCLAIM option '" + quote(call.argument(i)) + "'");
                }
            }
            // The time may come from a clock that runs ahead, which is no reason to refuse it.
            return new ClaimOptions(time < 0 || time > now ? now : time, deliveries, forces, justIds, lastId);
        }
    }

    private PendingCommands() {}

    static CommandException noKeyOrGroup(Bytes key, Bytes group, String context) {
        return new CommandException(
                "NOGROUP No such key '" + quote(key) + "' or consumer group '" + quote(group) + "'" + context);
    }

    static String quote(Bytes word) {
        return CommandException.excerpt(word, Integer.MAX_VALUE);
    }

    private static @Nullable StreamValue read(Call call) {
        call.keyspace().countLookups(true);
        return call.values().findStream(call.argument(1));
    }

    private static void pending(Call call) {
        if (call.size() == 3) {
            StreamAndGroup found = StreamAndGroup.of(call, read(call));
            summarize(call.reply(), found.stream().groups(), found.group());
            return;
        }
        if (call.size() < 6 || call.size() > 9) {
            throw CommandException.syntax();
        }
        long minIdleMillis = call.is(3, "idle") ? call.integer(4) : 0;
        int at = call.is(3, "idle") ? 5 : 3;
        if (call.size() < at + 3) {
            throw CommandException.syntax();
        }
        long limit = call.integer(at + 2);
        StreamId start = StreamIds.rangeStart(call.argument(at));
        StreamId end = StreamIds.rangeEnd(call.argument(at + 1));
        StreamAndGroup found = StreamAndGroup.of(call, read(call));
        StreamGroups groups = found.stream().groups();
        GroupConsumer consumer =
                call.size() > at + 3 ? groups.findConsumer(found.group(), call.argument(at + 3)) : null;
        if (call.size() > at + 3 && consumer == null) {
            call.reply().array(0);
            return;
        }
        RespWriter.DeferredHeader header = call.reply().deferHeader();
        long count = 0;
        for (PendingEntry pending = groups.nextPending(found.group(), consumer, start);
                pending != null && count < limit && !pending.id().isAfter(end);
                pending =
                        groups.nextPending(found.group(), consumer, pending.id().next())) {
            if (idleMillis(call, pending) >= minIdleMillis) {
                call.reply()
                        .array(4)
                        .bulk(pending.id().toString())
                        .bulk(pending.consumer())
                        .integer(pending.isReleased() ? -1 : idleMillis(call, pending))
                        .integer(pending.deliveries());
                count++;
            }
        }
        header.array(count);
    }

    private static void summarize(RespWriter reply, StreamGroups groups, StreamGroups.ConsumerGroup group) {
        long count = groups.pendingCount(group);
        reply.array(4).integer(count);
        if (count == 0) {
            reply.nil().nil().nilArray();
            return;
        }
        reply.bulk(groups.pendingAt(group, 0).id().toString());
        reply.bulk(groups.pendingAt(group, count - 1).id().toString());
        RespWriter.DeferredHeader header = reply.deferHeader();
        long busy = 0;
        for (long rank = groups.standInCount(group); rank < groups.consumerCount(group); rank++) {
            GroupConsumer consumer = groups.consumerAt(group, rank);
            if (groups.pendingCount(consumer) > 0) {
                reply.array(2).bulk(consumer.name()).bulk(groups.pendingCount(consumer));
                busy++;
            }
        }
        header.array(busy);
    }

    private static void claim(Call call) {
        GroupDelivery delivery = StreamAndGroup.of(call, read(call)).delivery(call);
        StreamValue stream = delivery.stream();
        long minIdleMillis = call.integer(4, "Invalid min-idle-time argument for XCLAIM");
        List<StreamId> ids = IntStream.range(5, call.size())
                .mapToObj(i -> StreamIds.parse(call.argument(i), 0))
                .takeWhile(Objects::nonNull)
                .toList();
        ClaimOptions options = ClaimOptions.parse(call, 5 + ids.size());
        if (options.lastId().isAfter(delivery.group().lastDelivered())) {
            delivery.moveTo(options.lastId(), delivery.group().entriesRead());
        }
        delivery.meetEarlyIn74();
        List<StreamId> claimed = new ArrayList<>();
        for (StreamId id : ids) {
            PendingEntry pending = stream.groups().findPending(delivery.group(), id);
            if (!stream.contains(id)) {
                delivery.forget(id);
            } else if (pending == null ? options.forces() : idleMillis(call, pending) >= minIdleMillis) {
                long counted = pending == null
                        ? (options.justIds() ? 1 : 2)
                        : options.justIds() ? pending.deliveries() : pending.nextDelivery();
                delivery.claim(
                        id, options.deliveredMillis(), options.deliveries() < 0 ? counted : options.deliveries());
                claimed.add(id);
            }
        }
        writeEntries(call.reply(), stream, claimed, options.justIds());
    }

    private static void claimIdle(Call call) {
        call.keyspace().countLookups(true);
        Entry entry = call.database().find(call.argument(1));
        long minIdleMillis = call.integer(4, "Invalid min-idle-time argument for XAUTOCLAIM");
        StreamId start = StreamIds.rangeStart(call.argument(5));
        long limit = USUAL_CLAIM_COUNT;
        boolean justIds = false;
        for (int i = 6; i < call.size(); i++) {
            if (call.is(i, "count") && i + 1 < call.size()) {
                limit = call.integer(++i, 1, MAX_CLAIM_COUNT, "COUNT must be > 0");
            } else if (call.is(i, "justid")) {
                justIds = true;
            } else {
                throw CommandException.syntax();
            }
        }
        GroupDelivery delivery = StreamAndGroup.of(call, entry == null ? null : call.values().stream(entry))
                .delivery(call);
        StreamValue stream = delivery.stream();
        delivery.meetEarlyIn74();
        List<StreamId> claimed = new ArrayList<>();
        List<StreamId> deleted = new ArrayList<>();
        PendingEntry next = stream.groups().nextPending(delivery.group(), null, start);
        for (long attempts = limit * ATTEMPTS_PER_CLAIM;
                next != null && attempts > 0 && claimed.size() + deleted.size() < limit;
                attempts--) {
            if (!stream.contains(next.id())) {
                delivery.forget(next.id());
                deleted.add(next.id());
            } else if (idleMillis(call, next) >= minIdleMillis) {
                delivery.claim(next.id(), call.nowMillis(), justIds ? next.deliveries() : next.nextDelivery());
                claimed.add(next.id());
            }
            next = stream.groups().nextPending(delivery.group(), null, next.id().next());
        }
        call.reply().array(3).bulk((next == null ? StreamId.MIN : next.id()).toString());
        writeEntries(call.reply(), stream, claimed, justIds);
        writeEntries(call.reply(), stream, deleted, true);
    }

    private static void writeEntries(RespWriter reply, StreamValue stream, List<StreamId> ids, boolean justIds) {
        reply.array(ids.size());
        for (StreamId id : ids) {
            if (justIds) {
                reply.bulk(id.toString());
            } else {
                StreamCommands.write(reply, requireNonNull(stream.find(id)));
            }
        }
    }

    private static long idleMillis(Call call, PendingEntry pending) {
        return Math.max(0, call.nowMillis() - pending.deliveredMillis());
    }
}
