package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;

/** A consumer's word on the entries that it was given: that it is done with them, or that it gives them back. */
final class AcknowledgementCommands {
    private final IdempotentAdds idempotence;

    AcknowledgementCommands(IdempotentAdds idempotence) {
        this.idempotence = idempotence;
    }

    List<Command> commands() {
        return List.of(
                Command.named("xack")
                        .summary("Marks a group's pending entries as done.")
                        .in(CommandFamily.STREAM, "5.0.0")
                        .syntax("key:key group id...")
                        .arity(-4)
                        .flags(WRITE, FAST)
                        .key(1, RW, UPDATE)
                        .runs(this::acknowledge),
                Command.named("xnack")
                        .summary("Gives pending entries back to their group, to be claimed at once.")
                        .in(CommandFamily.STREAM, "8.8.0")
                        .syntax(
                                "key:key group mode(SILENT|FAIL|FATAL) IDS=ids(numids:int id...) [RETRYCOUNT=count:int] [FORCE]")
                        .arity(-7)
                        .flags(WRITE, FAST)
                        .key(1, RW, UPDATE)
                        .runs(AcknowledgementCommands::giveBack));
    }

    private void acknowledge(Call call) {
        call.keyspace().countLookups(true);
        StreamValue stream = call.values().findStream(call.argument(1));
        StreamGroups.ConsumerGroup group =
                stream == null ? null : stream.groups().find(call.argument(2));
        long acknowledged = 0;
        if (stream != null && group != null) {
            for (StreamId id : StreamIds.allFrom(call, 3)) {
                acknowledged += stream.groups().acknowledge(group, id) ? 1 : 0;
            }
        } else if (stream != null) {
            idempotence.replay(call, stream, call.argument(2));
        }
        call.reply().integer(acknowledged);
    }

    private static void giveBack(Call call) {
        StreamValue stream = call.values().findStream(call.argument(1));
        StreamGroups.ConsumerGroup group =
                stream == null ? null : stream.groups().find(call.argument(2));
        if (stream == null || group == null) {
            throw PendingCommands.noKeyOrGroup(call.argument(1), call.argument(2), "");
        }
        refuseIf(
                !call.is(3, "silent") && !call.is(3, "fail") && !call.is(3, "fatal"),
                "mode must be SILENT, FAIL, or FATAL");
        Span ids = Span.EMPTY;
        long deliveries = -1;
        boolean forces = false;
        int at = 4;
        while (at < call.size()) {
            boolean hasValue = at + 1 < call.size();
            if (hasValue && call.is(at, "ids")) {
                ids = new Span(at + 2L, call.integer(at + 1, 1, Long.MAX_VALUE, "numids must be a positive integer"));
                refuseIf(ids.count() > call.size() - ids.first(), "number of IDs doesn't match numids");
                at = (int) ids.last();
            } else if (hasValue && call.is(at, "retrycount")) {
                deliveries = call.integer(++at);
                refuseIf(deliveries < 0, "Invalid RETRYCOUNT value, must be >= 0");
            } else {
                refuseIf(
                        !call.is(at, "force"),
                        "Unrecognized XNACK option '" + PendingCommands.quote(call.argument(at)) + "'");
                forces = true;
            }
            at++;
        }
        refuseIf(ids.isEmpty(), "syntax error, expected IDS keyword");
        var delivery = new GroupDelivery(call, call.argument(1), stream, group, Bytes.EMPTY);
        long released = 0;
        for (StreamId id : StreamIds.within(call, ids)) {
            StreamGroups.PendingEntry pending = stream.groups().findPending(group, id);
            if (pending != null || (forces && stream.contains(id))) {
                delivery.release(
                        id,
                        deliveries >= 0
                                ? deliveries
                                : deliveriesAfter(call, pending == null ? 0 : pending.deliveries()));
                released++;
            }
        }
        call.reply().integer(released);
    }

    /** A silent consumer's attempt does not count. After a fatal one, no count is higher. */
    private static long deliveriesAfter(Call call, long soFar) {
        return call.is(3, "fatal") ? Long.MAX_VALUE : call.is(3, "silent") ? Math.max(0, soFar - 1) : soFar;
    }
}
