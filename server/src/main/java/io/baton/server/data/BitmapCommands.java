package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.string.BitField;
import io.baton.store.type.string.Bits;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Strings as arrays of bits. */
final class BitmapCommands {
    private final MaxStringLength maxLength;

    BitmapCommands(MaxStringLength maxLength) {
        this.maxLength = maxLength;
    }

    List<Command> commands() {
        return List.of(
                Command.named("getbit")
                        .summary("Returns the bit at an offset.")
                        .in(CommandFamily.BITMAP, "2.2.0")
                        .syntax("key:key offset:int")
                        .arity(3)
                        .flags(READONLY, FAST)
                        .key(1, RO, ACCESS)
                        .runs(this::get),
                Command.named("setbit")
                        .summary("Sets the bit at an offset, and returns the old one.")
                        .in(CommandFamily.BITMAP, "2.2.0")
                        .syntax("key:key offset:int value:int")
                        .arity(4)
                        .flags(WRITE, DENYOOM)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(this::set),
                Command.named("bitcount")
                        .summary("Counts the bits that are set.")
                        .in(CommandFamily.BITMAP, "2.6.0")
                        .syntax("key:key [index(start:int [end_index(end:int [index_unit(BYTE|BIT)])])]")
                        .arity(-2)
                        .flags(READONLY)
                        .key(1, RO, ACCESS)
                        .runs(BitmapCommands::count),
                Command.named("bitpos")
                        .summary("Finds the first bit that is set, or clear.")
                        .in(CommandFamily.BITMAP, "2.8.7")
                        .syntax("key:key bit:int [index(start:int [end_index(end:int [index_unit(BYTE|BIT)])])]")
                        .arity(-3)
                        .flags(READONLY)
                        .key(1, RO, ACCESS)
                        .runs(BitmapCommands::find),
                Command.named("bitop")
                        .summary("Stores a bitwise combination of strings.")
                        .in(CommandFamily.BITMAP, "2.6.0")
                        .syntax("operation destkey:key key:key#1...")
                        .arity(-4)
                        .flags(WRITE, DENYOOM)
                        .key(2, OW, UPDATE)
                        .keys(KeySpec.at(3, RO, ACCESS).toEnd())
                        .runs(BitmapCommands::combine));
    }

    /** A missing string reads as an empty one. */
    static ByteBuffer view(@Nullable StringValue value) {
        return value == null ? ByteBuffer.allocate(0) : value.view();
    }

    /** The string of the first argument, for an edit that makes it at least so long. Refuses if that cannot fit. */
    static StringValue orCreated(Call call, @Nullable StringValue value, int minLength) {
        long bytes = value == null ? minLength : value.bytesToGrowTo(minLength);
        // Nothing has changed yet. A refusal of the memory itself would break the command off.
        if (bytes > 0
                && !call.client().is(ClientFlag.REPLAYS)
                && !call.keyspace().hasRoomFor(bytes + bytes / 8)) {
            throw CommandException.containerIsFull();
        }
        return value != null ? value : call.database().putString(call.argument(1), Bytes.EMPTY, Entry.NEVER);
    }

    private void get(Call call) {
        long offset = maxLength.bitOffset(call, call.argument(2), 1);
        call.reply().integer(Bits.get(view(call.values().findString(call.argument(1))), offset, 1));
    }

    private void set(Call call) {
        var field = new BitField(false, 1, maxLength.bitOffset(call, call.argument(2), 1));
        long bit = call.integer(3, 0, 1, "bit is not an integer or out of range");
        StringValue value = orCreated(call, call.values().findString(call.argument(1)), field.bytesNeeded());
        long old = field.read(value.view());
        if (old != bit || value.length() < field.bytesNeeded()) {
            field.write(value.edit(field.bytesNeeded()), bit);
            call.notify(EventClass.STRING, "setbit", call.argument(1));
        }
        call.reply().integer(old);
    }

    private static void count(Call call) {
        // Redis 7.0 looks at the key first, and later versions at the arguments.
        if (!call.compatibility().is74() && call.values().findString(call.argument(1)) == null) {
            call.reply().integer(0);
            return;
        }
        if (call.size() > 5) {
            throw CommandException.syntax();
        }
        long start = call.size() > 2 ? call.integer(2) : 0;
        long end = call.size() > 3 ? call.integer(3) : -1;
        boolean isBackwards = start < 0 && end < start;
        int unit = isBackwards && !call.compatibility().is74() ? 1 : unit(call, 4);
        StringValue value = checkedString(call);
        Span bits = value == null || isBackwards ? Span.EMPTY : bits(value, start, end, unit);
        call.reply().integer(Bits.count(view(value), bits.first(), bits.last() + 1));
    }

    /** Under 7.0 it was looked up before, and must not count twice. */
    private static @Nullable StringValue checkedString(Call call) {
        call.keyspace().countLookups(call.compatibility().is74());
        return call.values().findString(call.argument(1));
    }

    private static void find(Call call) {
        long bit = call.integer(2);
        if (bit != 0 && bit != 1) {
            throw CommandException.error("The bit argument must be 1 or 0.");
        }
        if (!call.compatibility().is74() && call.values().findString(call.argument(1)) == null) {
            call.reply().integer(-bit);
            return;
        }
        if (call.size() > 6) {
            throw CommandException.syntax();
        }
        long start = call.size() > 3 ? call.integer(3) : 0;
        int unit = unit(call, 5);
        boolean hasEnd = call.size() > 4;
        long end = hasEnd ? call.integer(4) : -1;
        StringValue value = checkedString(call);
        if (value == null) {
            call.reply().integer(-bit);
            return;
        }
        Span bits = bits(value, start, end, unit);
        long found = Bits.find(value.view(), bit == 1, bits.first(), bits.last() + 1);
        // Without an end, the search runs on into the zeros that follow the string.
        call.reply().integer(found < 0 && bit == 0 && !hasEnd && !bits.isEmpty() ? bits.last() + 1 : found);
    }

    /** The number of bits that an index counts for. */
    private static int unit(Call call, int index) {
        if (index < call.size() && !call.is(index, "bit") && !call.is(index, "byte")) {
            throw CommandException.syntax();
        }
        return call.is(index, "bit") ? 1 : Byte.SIZE;
    }

    private static Span bits(StringValue value, long start, long end, int unit) {
        Span span = Span.ofString(start, end, (long) value.length() * Byte.SIZE / unit);
        return new Span(span.first() * unit, span.count() * unit);
    }

    private static void combine(Call call) {
        Bits.BitOperation operation = EnumArguments.choose(call, 1, Bits.BitOperation.values());
        if (operation == Bits.BitOperation.NOT && call.size() != 4) {
            throw CommandException.error("BITOP NOT must be called with a single source key.");
        }
        CommandException.refuseIf(
                operation.singlesOutFirst() && call.size() < 5,
                "BITOP " + operation + " must be called with at least two source keys.");
        call.keyspace().countLookups(true);
        List<ByteBuffer> sources = IntStream.range(3, call.size())
                .mapToObj(i -> view(call.values().findString(call.argument(i))))
                .toList();
        int length = sources.stream().mapToInt(ByteBuffer::limit).max().orElse(0);
        Entry draft = call.keyspace().draft(StringValue.INLINE);
        ByteBuffer result = draft.string().edit(length);
        Bits.combine(operation, result, sources);
        if (!operation.isClassic() && length > 0) {
            call.replicateAs("SET").with(call.argument(2)).with(draft.string().bytes());
        } else if (!operation.isClassic()) {
            call.replicateAs("DEL").with(call.argument(2));
        }
        new DestinationKey(call.argument(2), EventClass.STRING, "set").store(call, draft, length);
    }
}
