package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.number.ExtendedFloat;
import io.baton.store.type.string.StringType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reading strings, editing them, and counting with them. */
final class StringCommands {
    private final MaxStringLength maxLength;

    StringCommands(MaxStringLength maxLength) {
        this.maxLength = maxLength;
    }

    List<Command> commands() {
        return List.of(
                Command.named("get")
                        .summary("Returns a key's string.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(READONLY, FAST)
                        .key(1, RO, ACCESS)
                        .runs(StringCommands::replyWithString),
                Command.named("getdel")
                        .summary("Returns a key's string and deletes the key.")
                        .in(CommandFamily.STRING, "6.2.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, DELETE)
                        .runs(StringCommands::getAndDelete),
                Command.named("getex")
                        .summary("Returns a key's string, and sets or removes its expiry time.")
                        .in(CommandFamily.STRING, "6.2.0")
                        .syntax(
                                "key:key [expiration(EX=seconds:int|PX=milliseconds:int|EXAT=unix-time-seconds:time|PXAT=unix-time-milliseconds:time|PERSIST)]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(StringCommands::getAndExpire),
                Command.named("mget")
                        .summary("Returns several keys' strings.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key...")
                        .arity(-2)
                        .flags(READONLY, FAST)
                        .keys(KeySpec.at(1, RO, ACCESS).toEnd())
                        .tips("request_policy:multi_shard")
                        .runs(StringCommands::getAll),
                Command.named("strlen")
                        .summary("Returns a string's length.")
                        .in(CommandFamily.STRING, "2.2.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(READONLY, FAST)
                        .key(1, RO)
                        .runs(StringCommands::length),
                Command.named("getrange")
                        .summary("Returns part of a string.")
                        .in(CommandFamily.STRING, "2.4.0")
                        .syntax("key:key start:int end:int")
                        .arity(4)
                        .flags(READONLY)
                        .key(1, RO, ACCESS)
                        .runs(StringCommands::getRange),
                Command.named("substr")
                        .summary("Returns part of a string.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .deprecated("2.0.0", "GETRANGE")
                        .syntax("key:key start:int end:int")
                        .arity(4)
                        .flags(READONLY)
                        .key(1, RO, ACCESS)
                        .runs(StringCommands::getRange),
                Command.named("setrange")
                        .summary("Overwrites part of a string, padding it with zeros as needed.")
                        .in(CommandFamily.STRING, "2.2.0")
                        .syntax("key:key offset:int value")
                        .arity(4)
                        .flags(WRITE, DENYOOM)
                        .key(1, RW, UPDATE)
                        .runs(this::setRange),
                Command.named("append")
                        .summary("Adds to the end of a string.")
                        .in(CommandFamily.STRING, "2.0.0")
                        .syntax("key:key value")
                        .arity(3)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, INSERT)
                        .runs(this::append),
                Command.named("incr")
                        .summary("Adds one to an integer.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(call -> increment(call, 1)),
                Command.named("decr")
                        .summary("Subtracts one from an integer.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(call -> increment(call, -1)),
                Command.named("incrby")
                        .summary("Adds to an integer.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key increment:int")
                        .arity(3)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(call -> increment(call, call.integer(2))),
                Command.named("decrby")
                        .summary("Subtracts from an integer.")
                        .in(CommandFamily.STRING, "1.0.0")
                        .syntax("key:key decrement:int")
                        .arity(3)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(StringCommands::decrement),
                Command.named("incrbyfloat")
                        .summary("Adds to a floating-point number.")
                        .in(CommandFamily.STRING, "2.6.0")
                        .syntax("key:key increment:double")
                        .arity(3)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, ACCESS, UPDATE)
                        .runs(StringCommands::incrementFloat));
    }

    /** Replies with the first argument's string, as a read even within a write, and returns it. */
    static @Nullable StringValue replyWithString(Call call) {
        StringValue value = readString(call);
        if (value == null) {
            call.reply().nil();
        } else {
            value.writeTo(call.reply());
        }
        return value;
    }

    static long add(long value, long increment) {
        try {
            return Math.addExact(value, increment);
        } catch (ArithmeticException overflow) {
            throw CommandException.error("increment or decrement would overflow");
        }
    }

    static ExtendedFloat extendedFloat(Bytes text, String error) {
        ExtendedFloat value = ExtendedFloat.parse(text);
        if (value == null) {
            throw CommandException.error(error);
        }
        return value;
    }

    static Bytes add(ExtendedFloat value, ExtendedFloat increment) {
        ExtendedFloat sum = value.plus(increment);
        if (!sum.isFinite()) {
            throw CommandException.error("increment would produce NaN or Infinity");
        }
        return sum.format();
    }

    private static @Nullable StringValue readString(Call call) {
        call.keyspace().countLookups(true);
        StringValue value = call.values().findString(call.argument(1));
        call.keyspace().countLookups(false);
        return value;
    }

    private static void getAndDelete(Call call) {
        StringValue value = replyWithString(call);
        if (value != null) {
            call.database().delete(value.entry());
            call.replicateAs("DEL").with(call.argument(1));
            call.notify(EventClass.GENERIC, "del", call.argument(1));
        }
    }

    private static void getAndExpire(Call call) {
        boolean persists = false;
        ExpiryForm form = null;
        int at = 2;
        while (at < call.size()) {
            ExpiryForm named = ExpiryForm.named(call.argument(at));
            if (named != null && (form == null || form == named) && !persists && at + 1 < call.size()) {
                form = named;
                at++;
            } else if (call.is(at, "persist") && form == null) {
                persists = true;
            } else {
                throw CommandException.syntax();
            }
            at++;
        }
        Bytes key = call.argument(1);
        StringValue value = readString(call);
        if (value == null) {
            call.reply().nil();
            return;
        }
        long expiresAt = form == null ? Entry.NEVER : form.readPositive(call, call.size() - 1);
        value.writeTo(call.reply());
        if (form != null) {
            ExpiryCommands.expireAt(call, key, value.entry(), expiresAt);
        } else if (persists && ExpiryCommands.persist(call, key, value.entry())) {
            call.replicateAs("PERSIST").with(key);
        }
    }

    private static void getAll(Call call) {
        call.reply().array(call.size() - 1L);
        for (int i = 1; i < call.size(); i++) {
            Entry entry = call.database().find(call.keyOfMany(i, 1));
            if (entry == null || !(entry.type() instanceof StringType)) {
                call.reply().nil();
            } else {
                entry.string().writeTo(call.reply());
            }
            call.keyspace().end();
        }
    }

    private static void length(Call call) {
        StringValue value = call.values().findString(call.argument(1));
        call.reply().integer(value == null ? 0 : value.length());
    }

    private static void getRange(Call call) {
        long start = call.integer(2);
        long end = call.integer(3);
        StringValue value = call.values().findString(call.argument(1));
        Span span = Span.ofString(start, end, value == null || (start < 0 && end < start) ? 0 : value.length());
        if (value == null || span.isEmpty()) {
            call.reply().bulk(Bytes.EMPTY);
        } else {
            value.writeTo(call.reply(), (int) span.first(), (int) span.count());
        }
    }

    private void setRange(Call call) {
        long offset = call.integer(2);
        if (offset < 0) {
            throw CommandException.error("offset is out of range");
        }
        Bytes key = call.argument(1);
        Bytes part = call.argument(3);
        StringValue value = call.values().findString(key);
        if (!part.isEmpty()) {
            int end = maxLength.check(call, offset, part.length());
            value = BitmapCommands.orCreated(call, value, end);
            part.copyTo(value.edit(end), (int) offset);
            call.notify(EventClass.STRING, "setrange", key);
        }
        call.reply().integer(value == null ? 0 : value.length());
    }

    private void append(Call call) {
        Bytes key = call.argument(1);
        Bytes tail = call.argument(2);
        StringValue value = call.values().findString(key);
        if (value == null) {
            value = call.database().putString(key, tail, Entry.NEVER);
        } else {
            int length = value.length();
            int end = maxLength.check(call, length, tail.length());
            tail.copyTo(BitmapCommands.orCreated(call, value, end).edit(end), length);
        }
        call.notify(EventClass.STRING, "append", key);
        call.reply().integer(value.length());
    }

    private static void decrement(Call call) {
        if (call.integer(2) == Long.MIN_VALUE) {
            throw CommandException.error("decrement would overflow");
        }
        increment(call, -call.integer(2));
    }

    private static void increment(Call call, long increment) {
        Bytes key = call.argument(1);
        StringValue value = call.values().findString(key);
        if (value != null && (value.length() > Decimal.MAX_LENGTH || !Decimal.isInteger(value.bytes()))) {
            throw CommandException.error("value is not an integer or out of range");
        }
        long sum = add(value == null ? 0 : Decimal.parse(value.bytes()), increment);
        if (value == null) {
            call.database().putString(key, call.spell(sum), Entry.NEVER);
        } else {
            value.set(call.spell(sum));
        }
        call.notify(EventClass.STRING, "incrby", key);
        call.reply().integer(sum);
    }

    private static void incrementFloat(Call call) {
        String invalid = "value is not a valid float";
        Bytes key = call.argument(1);
        StringValue value = call.values().findString(key);
        Bytes sum = add(
                value == null ? ExtendedFloat.ZERO : extendedFloat(value.bytes(), invalid),
                extendedFloat(call.argument(2), invalid));
        (value != null ? value : call.database().putString(key, sum, Entry.NEVER)).setText(sum);
        call.notify(EventClass.STRING, "incrbyfloat", key);
        // Another machine's arithmetic might differ in the last digit.
        call.replicateAs("SET").with(key).with(sum).with("KEEPTTL");
        call.reply().bulk(sum);
    }
}
