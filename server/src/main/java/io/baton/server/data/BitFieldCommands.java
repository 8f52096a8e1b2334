package io.baton.server.data;

import static io.baton.server.command.AclCategory.SET;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;
import static io.baton.server.command.KeyFlag.VARIABLE_FLAGS;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.string.BitField;
import io.baton.store.type.string.BitField.Overflow;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Strings as arrays of integers of any width. */
final class BitFieldCommands {
    private enum Verb {
        GET,
        SET,
        INCRBY
    }

    private record FieldOperation(Verb verb, BitField field, long operand, Overflow overflow) {}

    private final MaxStringLength maxLength;

    BitFieldCommands(MaxStringLength maxLength) {
        this.maxLength = maxLength;
    }

    List<Command> commands() {
        return List.of(
                Command.named("bitfield")
                        .summary("Reads, sets and increments integers within a string.")
                        .in(CommandFamily.BITMAP, "3.2.0")
                        .syntax(
                                "key:key [operation(GET=encoding_offset(encoding offset:int)|write([OVERFLOW=wrap_sat_fail(WRAP|SAT|FAIL)] write_operation(SET=encoding_offset_value(encoding offset:int value:int)|INCRBY=encoding_offset_increment(encoding offset:int increment:int))))...]")
                        .arity(-2)
                        .flags(WRITE, DENYOOM)
                        .key(1, RW, ACCESS, UPDATE, VARIABLE_FLAGS)
                        .keysFoundBy(BitFieldCommands::keysOf)
                        .runs(this::run),
                Command.named("bitfield_ro")
                        .summary("Reads integers within a string.")
                        .in(CommandFamily.BITMAP, "6.0.0")
                        .syntax("key:key [GET=encoding_offset(encoding offset:int)...!]")
                        .arity(-2)
                        .flags(READONLY, FAST)
                        .key(1, RO, ACCESS)
                        .runs(this::run));
    }

    private static List<KeySpec.Use> keysOf(Request request) {
        int at = 2;
        while (at < request.size()) {
            int words = request.get(at).is("get") ? 3 : request.get(at).is("overflow") ? 2 : request.size();
            at += words;
        }
        return List.of(at == request.size() ? KeySpec.use(1, RO, ACCESS) : KeySpec.use(1, RW, ACCESS, UPDATE));
    }

    private void run(Call call) {
        List<FieldOperation> steps = parse(call);
        int bytesNeeded = steps.stream()
                .filter(step -> step.verb() != Verb.GET)
                .mapToInt(step -> step.field().bytesNeeded())
                .max()
                .orElse(0);
        if (bytesNeeded > 0 && !call.has(WRITE)) {
            throw CommandException.error("BITFIELD_RO only supports the GET subcommand");
        }
        call.keyspace().countLookups(bytesNeeded == 0);
        StringValue found = call.values().findString(call.argument(1));
        if (bytesNeeded == 0) {
            call.reply().array(steps.size());
            steps.forEach(step -> call.reply().integer(step.field().read(BitmapCommands.view(found))));
            return;
        }
        StringValue value = BitmapCommands.orCreated(call, found, bytesNeeded);
        boolean grows = value.length() < bytesNeeded;
        if (grows) {
            value.edit(bytesNeeded);
        }
        call.reply().array(steps.size());
        boolean changed = false;
        for (FieldOperation step : steps) {
            changed |= perform(call.reply(), step, value, grows);
        }
        if (changed) {
            call.notify(EventClass.STRING, "setbit", call.argument(1));
        }
    }

    /** Returns whether it counts as a change, which every write to a string that has just grown does. */
    private static boolean perform(RespWriter reply, FieldOperation step, StringValue value, boolean hasGrown) {
        BitField field = step.field();
        long old = field.read(value.view());
        OptionalLong result = switch (step.verb()) {
            case GET -> OptionalLong.of(old);
            case SET -> field.fit(step.operand(), step.overflow());
            case INCRBY -> field.add(old, step.operand(), step.overflow());
        };
        if (result.isEmpty()) {
            reply.nil();
            return false;
        }
        if (result.getAsLong() != old) {
            field.write(value.edit(0), result.getAsLong());
        }
        reply.integer(step.verb() == Verb.SET ? old : result.getAsLong());
        return result.getAsLong() != old || (hasGrown && step.verb() != Verb.GET);
    }

    private List<FieldOperation> parse(Call call) {
        List<FieldOperation> steps = new ArrayList<>();
        Overflow overflow = Overflow.WRAP;
        int at = 2;
        while (at < call.size()) {
            if (call.is(at, "overflow") && at + 1 < call.size()) {
                overflow = EnumArguments.choose(call, at + 1, Overflow.values(), "Invalid OVERFLOW type specified");
                at += 2;
                continue;
            }
            Verb verb = EnumArguments.choose(call, at, Verb.values());
            int words = verb == Verb.GET ? 3 : 4;
            if (at + words > call.size()) {
                throw CommandException.syntax();
            }
            steps.add(new FieldOperation(
                    verb, field(call, at + 1), verb == Verb.GET ? 0 : call.integer(at + 3), overflow));
            at += words;
        }
        return steps;
    }

    /** A type such as {@code i16}, then an offset in bits or, after {@code #}, in fields. */
    private BitField field(Call call, int index) {
        Bytes type = call.argument(index);
        int sign = type.isEmpty() ? 0 : type.at(0);
        long width = sign == 'i' || sign == 'u' ? Decimal.parse(type.slice(1, type.length())) : 0;
        if (width < 1 || width > (sign == 'i' ? Long.SIZE : Long.SIZE - 1)) {
            throw CommandException.error(
                    "Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
        }
        Bytes position = call.argument(index + 1);
        long offset = !position.isEmpty() && position.at(0) == '#'
                ? maxLength.bitOffset(call, position.slice(1, position.length()), (int) width)
                : maxLength.bitOffset(call, position, 1);
        return new BitField(sign == 'i', (int) width, offset);
    }
}
