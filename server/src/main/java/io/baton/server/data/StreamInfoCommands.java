package io.baton.server.data;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;

import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamGroups.GroupConsumer;
import io.baton.store.type.stream.StreamGroups.PendingEntry;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Describing a stream, its groups and their consumers. */
final class StreamInfoCommands {
    private static final long USUAL_COUNT = 10;

    private StreamInfoCommands() {}

    static List<Command> all() {
        return List.of(
                Command.named("xinfo")
                        .summary("Describes streams and their consumer groups.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .arity(-2)
                        .container(),
                Command.named("xinfo|stream")
                        .summary("Describes a stream.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key [FULL=full([COUNT=count:int])]")
                        .arity(-3)
                        .flags(READONLY)
                        .key(2, RO, ACCESS)
                        .runs(StreamInfoCommands::describeStream),
                Command.named("xinfo|groups")
                        .summary("Describes a stream's groups.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key")
                        .arity(3)
                        .flags(READONLY)
                        .key(2, RO, ACCESS)
                        .runs(StreamInfoCommands::describeGroups),
                Command.named("xinfo|consumers")
                        .summary("Describes a group's consumers.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key groupname")
                        .arity(4)
                        .flags(READONLY)
                        .key(2, RO, ACCESS)
                        .tips("nondeterministic_output")
                        .runs(StreamInfoCommands::describeConsumers),
                Command.named("xinfo|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    private static void describeStream(Call call) {
        StreamValue stream = requireStream(call);
        boolean full = call.size() > 3;
        if (full && !(call.is(3, "full") && (call.size() == 4 || (call.size() == 6 && call.is(4, "count"))))) {
            throw CommandException.badSubcommand(call);
        }
        long count = call.size() == 6 ? call.integer(5) : USUAL_COUNT;
        RespWriter reply = call.reply().map(full ? 9 : 10);
        reply.bulk("length").integer(stream.size());
        // There is no radix tree here. These describe the flattest one that would hold the nodes: a root and leaves.
        reply.bulk("radix-tree-keys").integer(stream.nodes().count());
        reply.bulk("radix-tree-nodes").integer(stream.nodes().count() + 1);
        reply.bulk("last-generated-id").bulk(stream.lastId().toString());
        reply.bulk("max-deleted-entry-id").bulk(stream.maxDeletedId().toString());
        reply.bulk("entries-added").integer(stream.entriesAdded());
        reply.bulk("recorded-first-entry-id").bulk(stream.firstId().toString());
        if (full) {
            writeContents(call, stream, count < 0 ? USUAL_COUNT : count == 0 ? Long.MAX_VALUE : count);
        } else {
            reply.bulk("groups").integer(stream.groups().count());
            writeEntry(reply.bulk("first-entry"), stream, 0);
            writeEntry(reply.bulk("last-entry"), stream, stream.size() - 1);
        }
    }

    private static void describeGroups(Call call) {
        StreamValue stream = requireStream(call);
        StreamGroups groups = stream.groups();
        RespWriter reply = call.reply().array(groups.count());
        for (long rank = 0; rank < groups.count(); rank++) {
            StreamGroups.ConsumerGroup group = groups.at(rank);
            reply.map(6).bulk("name").bulk(group.name());
            reply.bulk("consumers").integer(groups.consumerCount(group) - groups.standInCount(group));
            reply.bulk("pending").integer(groups.pendingCount(group));
            writeProgress(call, stream, group);
        }
    }

    private static void describeConsumers(Call call) {
        StreamValue stream = requireStream(call);
        StreamGroups.ConsumerGroup group = StreamGroupCommands.requireGroup(call, stream);
        StreamGroups groups = stream.groups();
        RespWriter reply = call.reply().array(groups.consumerCount(group) - groups.standInCount(group));
        for (long rank = groups.standInCount(group); rank < groups.consumerCount(group); rank++) {
            GroupConsumer consumer = groups.consumerAt(group, rank);
            reply.map(call.compatibility().is74() ? 4 : 3).bulk("name").bulk(consumer.name());
            reply.bulk("pending").integer(groups.pendingCount(consumer));
            reply.bulk("idle").integer(Math.max(0, call.nowMillis() - consumer.seenMillis()));
            if (call.compatibility().is74()) {
                reply.bulk("inactive")
                        .integer(
                                consumer.activeMillis() < 0
                                        ? -1
                                        : Math.max(0, call.nowMillis() - consumer.activeMillis()));
            }
        }
    }

    private static void writeContents(Call call, StreamValue stream, long limit) {
        RespWriter reply = call.reply();
        StreamCommands.write(reply.bulk("entries"), stream, 0, Math.min(limit, stream.size()), false);
        StreamGroups groups = stream.groups();
        reply.bulk("groups").array(groups.count());
        for (long rank = 0; rank < groups.count(); rank++) {
            StreamGroups.ConsumerGroup group = groups.at(rank);
            reply.map(7).bulk("name").bulk(group.name());
            writeProgress(call, stream, group);
            writePending(reply, groups, group, null, limit);
            reply.bulk("consumers").array(groups.consumerCount(group) - groups.standInCount(group));
            for (long consumerRank = groups.standInCount(group);
                    consumerRank < groups.consumerCount(group);
                    consumerRank++) {
                GroupConsumer consumer = groups.consumerAt(group, consumerRank);
                reply.map(call.compatibility().is74() ? 5 : 4).bulk("name").bulk(consumer.name());
                reply.bulk("seen-time").integer(consumer.seenMillis());
                if (call.compatibility().is74()) {
                    reply.bulk("active-time").integer(consumer.activeMillis());
                }
                writePending(reply, groups, group, consumer, limit);
            }
        }
    }

    private static void writePending(
            RespWriter reply,
            StreamGroups groups,
            StreamGroups.ConsumerGroup group,
            @Nullable GroupConsumer consumer,
            long limit) {
        long total = consumer == null ? groups.pendingCount(group) : groups.pendingCount(consumer);
        reply.bulk("pel-count").integer(total).bulk("pending").array(Math.min(total, limit));
        PendingEntry pending = groups.nextPending(group, consumer, StreamId.MIN);
        for (long shown = 0; pending != null && shown < limit; shown++) {
            reply.array(consumer == null ? 4 : 3).bulk(pending.id().toString());
            if (consumer == null) {
                reply.bulk(pending.consumer());
            }
            reply.integer(pending.deliveredMillis()).integer(pending.deliveries());
            pending = groups.nextPending(group, consumer, pending.id().next());
        }
    }

    private static void writeProgress(Call call, StreamValue stream, StreamGroups.ConsumerGroup group) {
        RespWriter reply = call.reply();
        reply.bulk("last-delivered-id").bulk(group.lastDelivered().toString()).bulk("entries-read");
        if (group.entriesRead() == StreamValue.UNKNOWN) {
            reply.nil();
        } else {
            reply.integer(group.entriesRead());
        }
        // Later versions see that a group which is behind the first entry has all of them to read.
        boolean hasAllToRead = stream.size() == 0
                || (stream.firstId().isAfter(group.lastDelivered())
                        && stream.firstId().isAfter(stream.maxDeletedId()));
        OptionalLong lag =
                call.compatibility().is74() && hasAllToRead ? OptionalLong.of(stream.size()) : stream.lagOf(group);
        lag.ifPresentOrElse(reply.bulk("lag")::integer, reply::nil);
    }

    private static void writeEntry(RespWriter reply, StreamValue stream, long rank) {
        if (stream.size() == 0) {
            reply.nil();
        } else {
            stream.visit(rank, 1, false, item -> StreamCommands.write(reply, item));
        }
    }

    private static StreamValue requireStream(Call call) {
        StreamValue stream = call.values().findStream(call.argument(2));
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }
}
