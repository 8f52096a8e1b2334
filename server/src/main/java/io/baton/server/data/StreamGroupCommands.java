package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.HelpSubcommand;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;

/** Creating, moving and removing consumer groups and their consumers. */
final class StreamGroupCommands {
    private record GroupOptions(boolean makesStream, long entriesRead) {
        static GroupOptions parse(Call call, boolean mayMakeStream) {
            boolean makesStream = false;
            long entriesRead = StreamValue.UNKNOWN;
            for (int i = 5; i < call.size(); i++) {
                if (mayMakeStream && call.is(i, "mkstream")) {
                    makesStream = true;
                } else if (call.is(i, "entriesread") && i + 1 < call.size()) {
                    entriesRead = call.integer(++i);
                    if (entriesRead < StreamValue.UNKNOWN) {
                        throw CommandException.error("value for ENTRIESREAD must be positive or -1");
                    }
                } else {
                    throw CommandException.badSubcommand(call);
                }
            }
            return new GroupOptions(makesStream, entriesRead);
        }
    }

    private StreamGroupCommands() {}

    static List<Command> all() {
        return List.of(
                Command.named("xgroup")
                        .summary("Manages a stream's consumer groups.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .arity(-2)
                        .container(),
                Command.named("xgroup|create")
                        .summary("Creates a group that reads on from an id.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key groupname id(id|'$'=new_id:token) [MKSTREAM] [ENTRIESREAD=entries_read:int]")
                        .arity(-5)
                        .flags(WRITE, DENYOOM)
                        .key(2, RW, INSERT)
                        .runs(StreamGroupCommands::create),
                Command.named("xgroup|setid")
                        .summary("Sets the id from which a group reads on.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key groupname id(id|'$'=new_id:token) [ENTRIESREAD=entries_read:int]")
                        .arity(-5)
                        .flags(WRITE)
                        .key(2, RW, UPDATE)
                        .runs(StreamGroupCommands::setId),
                Command.named("xgroup|destroy")
                        .summary("Removes a group, with its consumers and pending entries.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key groupname")
                        .arity(4)
                        .flags(WRITE)
                        .key(2, RW, DELETE)
                        .runs(StreamGroupCommands::destroy),
                Command.named("xgroup|createconsumer")
                        .summary("Adds a consumer to a group.")
                        .in(CommandFamily.STREAM, "6.2.0")
                        .syntax("key:key groupname consumername")
                        .arity(5)
                        .flags(WRITE, DENYOOM)
                        .key(2, RW, INSERT)
                        .runs(StreamGroupCommands::createConsumer),
                Command.named("xgroup|delconsumer")
                        .summary("Removes a consumer, with its pending entries.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key groupname consumername")
                        .arity(5)
                        .flags(WRITE)
                        .key(2, RW, DELETE)
                        .runs(StreamGroupCommands::deleteConsumer),
                Command.named("xgroup|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    /** The group that a subcommand names after its key. */
    static StreamGroups.ConsumerGroup requireGroup(Call call, StreamValue stream) {
        StreamGroups.ConsumerGroup group = stream.groups().find(call.argument(3));
        if (group == null) {
            throw new CommandException("NOGROUP No such consumer group '" + PendingCommands.quote(call.argument(3))
                    + "' for key name '" + PendingCommands.quote(call.argument(2)) + "'");
        }
        return group;
    }

    private static void create(Call call) {
        GroupOptions options = GroupOptions.parse(call, true);
        StreamValue stream = options.makesStream() ? call.values().findStream(call.argument(2)) : requireStream(call);
        if (call.size() > 8) {
            throw CommandException.badSubcommand(call);
        }
        StreamId id = !call.is(4, "$") ? StreamIds.exact(call, 4) : stream == null ? StreamId.MIN : stream.lastId();
        StreamGroups groups = (stream != null ? stream : call.values().findOrCreateStream(call.argument(2))).groups();
        if (groups.find(call.argument(3)) != null) {
            throw new CommandException("BUSYGROUP Consumer Group name already exists");
        }
        groups.create(call.argument(3), id, options.entriesRead());
        announce(call, "xgroup-create");
        call.reply().ok();
    }

    private static void setId(Call call) {
        GroupOptions options = GroupOptions.parse(call, false);
        StreamValue stream = requireStream(call);
        StreamGroups.ConsumerGroup group = requireGroup(call, stream);
        if (call.size() > 7) {
            throw CommandException.badSubcommand(call);
        }
        StreamId id = call.is(4, "$") ? stream.lastId() : StreamIds.orExtreme(call.argument(4), 0);
        stream.groups().moveTo(group, id, options.entriesRead());
        announce(call, "xgroup-setid");
        call.reply().ok();
    }

    private static void destroy(Call call) {
        StreamGroups groups = requireStream(call).groups();
        StreamGroups.ConsumerGroup group = groups.find(call.argument(3));
        if (group != null) {
            groups.destroy(group);
            announce(call, "xgroup-destroy");
        }
        call.reply().integer(group != null);
    }

    private static void createConsumer(Call call) {
        StreamValue stream = requireStream(call);
        StreamGroups.ConsumerGroup group = requireGroup(call, stream);
        boolean isNew = stream.groups().findConsumer(group, call.argument(4)) == null;
        if (isNew) {
            stream.groups().markSeen(group, call.argument(4), call.nowMillis());
            announce(call, "xgroup-createconsumer");
        }
        call.reply().integer(isNew);
    }

    private static void deleteConsumer(Call call) {
        StreamValue stream = requireStream(call);
        StreamGroups.ConsumerGroup group = requireGroup(call, stream);
        StreamGroups.GroupConsumer consumer = stream.groups().findConsumer(group, call.argument(4));
        long pending = consumer == null ? 0 : stream.groups().pendingCount(consumer);
        if (consumer != null) {
            stream.groups().removeConsumer(group, consumer);
            announce(call, "xgroup-delconsumer");
        }
        call.reply().integer(pending);
    }

    private static StreamValue requireStream(Call call) {
        StreamValue stream = call.values().findStream(call.argument(2));
        if (stream == null) {
            throw CommandException.error("The XGROUP subcommand requires the key to exist. Note that for CREATE you"
                    + " may want to use the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    private static void announce(Call call, String event) {
        call.notify(EventClass.STREAM, event, call.argument(2));
    }
}
