package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamReceipts;
import io.baton.store.type.stream.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs {@code XADD}. */
final class StreamAddCommand {
    /** The id that XADD asks for: none at all, just the milliseconds, or a whole one. */
    private record WantedId(@Nullable StreamId id, boolean hasSequence) {
        static WantedId parse(Bytes word) {
            if (word.is("*")) {
                return new WantedId(null, false);
            }
            String text = word.toString();
            boolean open = text.endsWith("-*") && text.indexOf('-') == text.length() - 2;
            return new WantedId(
                    StreamIds.require(StreamIds.parse(open ? word.slice(0, word.length() - 2) : word, 0)), !open);
        }

        StreamId after(StreamId last, long nowMillis) {
            StreamId next = last.next();
            if (next == null) {
                throw CommandException.error("The stream has exhausted the last possible ID, unable to add more items");
            }
            if (id == null) {
                var now = new StreamId(nowMillis, 0);
                return now.isAfter(last) ? now : next;
            }
            StreamId chosen = !hasSequence && id.millis() == next.millis() ? next : id;
            if (!chosen.isAfter(last)) {
                throw CommandException.error(
                        "The ID specified in XADD is equal or smaller than the target stream top item");
            }
            return chosen;
        }
    }

    private final IdempotentAdds idempotence;

    StreamAddCommand(IdempotentAdds idempotence) {
        this.idempotence = idempotence;
    }

    List<Command> commands() {
        return List.of(Command.named("xadd")
                .summary("Appends an entry to a stream.")
                .in(CommandFamily.STREAM, "5.0.0")
                .syntax(
                        "key:key [NOMKSTREAM] " + ReferencePolicy.SYNTAX
                                + " [idmp(IDMPAUTO=pid|IDMP=pid_iid(pid iid))] [trim(strategy(MAXLEN|MINID) [operator('='=equal:token|'~'=approximately:token)] threshold [LIMIT=count:int])] id_or_auto('*'=auto_id:token|id) field_value(field value)...")
                .arity(-5)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, UPDATE)
                .tips("nondeterministic_output")
                .runs(this::add));
    }

    private void add(Call call) {
        var trim = new StreamTrim();
        boolean creates = true;
        int producerAt = 0;
        int at = 2;
        for (int before = 0; at != before; ) {
            before = at;
            int words = IdempotentAdds.wordsOfOption(call, at);
            refuseIf(words > 0 && producerAt > 0, "syntax error, IDMP/IDMPAUTO specified multiple times");
            producerAt = words > 0 ? at + 1 : producerAt;
            creates &= !call.is(at, "nomkstream");
            at = words > 0 ? at + words : call.is(at, "nomkstream") ? at + 1 : trim.read(call, at);
        }
        WantedId wanted = at < call.size() ? WantedId.parse(call.argument(at)) : null;
        trim.check(call, false);
        int words = call.size() - at - 1;
        if (wanted == null || words < 2 || words % 2 != 0) {
            throw CommandException.wrongArity("xadd");
        }
        refuseIf(
                wanted.hasSequence() && StreamId.MIN.equals(wanted.id()),
                "The ID specified in XADD must be greater than 0-0");
        refuseIf(
                producerAt > 0 && wanted.id() != null && !call.client().is(ClientFlag.REPLAYS),
                "syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs");
        Bytes key = call.argument(1);
        StreamValue stream =
                creates ? call.values().findOrCreateStream(key) : call.values().findStream(key);
        if (stream == null) {
            call.reply().nil();
            return;
        }
        Bytes message = producerAt == 0 ? null : IdempotentAdds.messageOf(call, producerAt, at + 1);
        // A master's own id shows that it took the entry for a new one. It passes repeats on too, without an id.
        StreamId earlier = message == null || wanted.id() != null
                ? null
                : idempotence.find(call, stream, call.argument(producerAt), message);
        if (earlier != null
                || (message != null && wanted.id() == null && call.client().is(ClientFlag.REPLAYS))) {
            call.reply().bulk((earlier == null ? stream.lastId() : earlier).spelled());
            return;
        }
        StreamId id = wanted.after(stream.lastId(), call.nowMillis());
        append(call, stream, id, at + 1, trim);
        if (message != null) {
            idempotence.record(call, stream, new StreamReceipts.Receipt(call.argument(producerAt), message, id));
        }
    }

    private static void append(Call call, StreamValue stream, StreamId id, int firstField, StreamTrim trim) {
        Bytes key = call.argument(1);
        stream.append(id, call.request().words().subList(firstField, call.size()));
        call.notify(EventClass.STREAM, "xadd", key);
        boolean trimmed = !trim.replicatesItself() && trim.apply(call, stream) > 0;
        Effect effect = call.replicateAs("XADD").with(key);
        Bytes spelled = id.spelled();
        (trimmed ? StreamTrim.withLength(effect, stream) : effect).with(spelled).withWords(call.request(), firstField);
        call.reply().bulk(spelled);
        if (trim.replicatesItself()) {
            trim.apply(call, stream);
        }
    }
}
