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
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.store.keyspace.Entry;
import io.baton.store.number.ExtendedFloat;
import io.baton.store.type.Values;
import io.baton.store.type.hash.HashValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hashes. */
final class HashCommands {
    static final List<Command> ALL = List.of(
            Command.named("hset")
                    .summary("Sets fields of a hash, and counts the new ones.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field_value(field value)...")
                    .arity(-4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .runs(call -> call.reply().integer(setAll(call))),
            Command.named("hmset")
                    .summary("Sets fields of a hash.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .deprecated("4.0.0", "HSET")
                    .syntax("key:key field_value(field value)...")
                    .arity(-4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .runs(HashCommands::setAllAndConfirm),
            Command.named("hsetnx")
                    .summary("Sets a field unless it exists.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field value")
                    .arity(4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(HashCommands::setIfAbsent),
            Command.named("hget")
                    .summary("Returns a field's value.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field")
                    .arity(3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(call -> call.reply().bulkOrNil(valueOfField(call))),
            Command.named("hmget")
                    .summary("Returns several fields' values.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field...")
                    .arity(-3)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(HashCommands::getSeveral),
            Command.named("hexists")
                    .summary("Tells whether a hash has a field.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field")
                    .arity(3)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(HashCommands::exists),
            Command.named("hstrlen")
                    .summary("Returns the length of a field's value.")
                    .in(CommandFamily.HASH, "3.2.0")
                    .syntax("key:key field")
                    .arity(3)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(HashCommands::valueLength),
            Command.named("hlen")
                    .summary("Returns the number of fields in a hash.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO)
                    .runs(HashCommands::length),
            Command.named("hdel")
                    .summary("Removes fields from a hash.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field...")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .key(1, RW, DELETE)
                    .runs(HashCommands::delete),
            Command.named("hkeys")
                    .summary("Returns a hash's fields.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output_order")
                    .runs(call -> list(call, true, false)),
            Command.named("hvals")
                    .summary("Returns a hash's values.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output_order")
                    .runs(call -> list(call, false, true)),
            Command.named("hgetall")
                    .summary("Returns a hash's fields and values.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output_order")
                    .runs(call -> list(call, true, true)),
            Command.named("hincrby")
                    .summary("Adds to the integer in a field.")
                    .in(CommandFamily.HASH, "2.0.0")
                    .syntax("key:key field increment:int")
                    .arity(4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(HashCommands::increment),
            Command.named("hincrbyfloat")
                    .summary("Adds to the floating-point number in a field.")
                    .in(CommandFamily.HASH, "2.6.0")
                    .syntax("key:key field increment:double")
                    .arity(4)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(HashCommands::incrementFloat),
            Command.named("hrandfield")
                    .summary("Returns fields of a hash at random.")
                    .in(CommandFamily.HASH, "6.2.0")
                    .syntax("key:key [options(count:int [WITHVALUES])]")
                    .arity(-2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> ElementReplies.replyAtRandom(call, Values::findHash, "withvalues")));

    private HashCommands() {}

    /** A hash goes with its last field. Expired ones that are still stored go with it, which replicas must be told. */
    static void deleteIfSpent(Call call, HashValue hash) {
        boolean hidesFields = hash.earliestExpiry() != Entry.NEVER;
        if (call.deleteIfEmpty(call.argument(1), hash) && hidesFields) {
            call.replicateAs("DEL").with(call.argument(1));
        }
    }

    /** Follows an {@code HSET}, which takes a field's expiry time away. */
    static void replicateExpiry(Call call, HashValue hash, Bytes field) {
        long atMillis = hash.expiryOf(field);
        if (atMillis != Entry.NEVER) {
            call.replicateAs("HPEXPIREAT")
                    .with(call.argument(1))
                    .with(atMillis)
                    .with("FIELDS")
                    .with(1)
                    .with(field);
        }
    }

    private static void announce(Call call, String event) {
        call.notifyOfFields(event, () -> List.of(call.argument(2)));
    }

    private static long setAll(Call call) {
        if (call.size() % 2 != 0) {
            throw CommandException.wrongArity(call.command().name());
        }
        HashValue hash = call.values().findOrCreateHash(call.argument(1));
        long added = 0;
        for (int i = 2; i < call.size(); i += 2) {
            added += hash.put(call.argument(i), call.argument(i + 1)) ? 1 : 0;
        }
        call.notifyOfFields("hset", () -> ChosenFields.at(call, 2, call.size(), 2));
        return added;
    }

    private static void setAllAndConfirm(Call call) {
        setAll(call);
        call.reply().ok();
    }

    private static void setIfAbsent(Call call) {
        HashValue hash = call.values().findOrCreateHash(call.argument(1));
        boolean absent = !hash.contains(call.argument(2));
        if (absent) {
            hash.put(call.argument(2), call.argument(3));
            announce(call, "hset");
        }
        call.reply().integer(absent);
    }

    private static @Nullable Bytes valueOfField(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        return hash == null ? null : hash.get(call.argument(2));
    }

    private static void getSeveral(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        call.reply().array(call.size() - 2L);
        for (int i = 2; i < call.size(); i++) {
            call.reply().bulkOrNil(hash == null ? null : hash.get(call.argument(i)));
        }
    }

    private static void exists(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        call.reply().integer(hash != null && hash.contains(call.argument(2)));
    }

    private static void valueLength(Call call) {
        Bytes value = valueOfField(call);
        call.reply().integer(value == null ? 0 : value.length());
    }

    private static void length(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        call.reply().integer(hash == null ? 0 : hash.size());
    }

    private static void delete(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        var removed = new ChosenFields(call);
        for (int i = 2; hash != null && i < call.size(); i++) {
            if (hash.remove(call.argument(i))) {
                removed.add(i);
            }
        }
        if (hash != null && removed.count() > 0) {
            removed.announce("hdel");
            deleteIfSpent(call, hash);
        }
        call.reply().integer(removed.count());
    }

    private static void list(Call call, boolean fields, boolean values) {
        HashValue hash = call.values().findHash(call.argument(1));
        long size = hash == null ? 0 : hash.size();
        RespWriter reply =
                fields && values ? call.reply().map(size) : call.reply().array(size);
        if (hash == null) {
            return;
        }
        for (boolean more = hash.seek(0); more; more = hash.next()) {
            if (fields) {
                reply.bulk(hash.element());
            }
            if (values) {
                reply.bulk(hash.value());
            }
        }
    }

    private static void increment(Call call) {
        long increment = call.integer(3);
        // Nothing can fail for a hash that is new.
        HashValue hash = call.values().findOrCreateHash(call.argument(1));
        Bytes old = hash.get(call.argument(2));
        if (old != null && !Decimal.isInteger(old)) {
            throw CommandException.error("hash value is not an integer");
        }
        long sum = StringCommands.add(old == null ? 0 : Decimal.parse(old), increment);
        hash.update(call.argument(2), call.spell(sum));
        announce(call, "hincrby");
        call.reply().integer(sum);
    }

    private static void incrementFloat(Call call) {
        ExtendedFloat increment = StringCommands.extendedFloat(call.argument(3), "value is not a valid float");
        if (!increment.isFinite()) {
            throw CommandException.error("value is NaN or Infinity");
        }
        Bytes old = valueOfField(call);
        Bytes sum = StringCommands.add(
                old == null ? ExtendedFloat.ZERO : StringCommands.extendedFloat(old, "hash value is not a float"),
                increment);
        Bytes key = call.argument(1);
        HashValue hash = call.values().findOrCreateHash(key);
        hash.update(call.argument(2), sum);
        announce(call, "hincrbyfloat");
        // Another machine's arithmetic might differ in the last digit.
        call.replicateAs("HSET").with(key).with(call.argument(2)).with(sum);
        replicateExpiry(call, hash, call.argument(2));
        call.reply().bulk(sum);
    }
}
