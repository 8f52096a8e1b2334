package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.hash.HashValue;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Setting, showing and removing the expiry times of a hash's fields. */
final class FieldExpiryCommands {
    static final String FIELDS_SYNTAX = "FIELDS=fields(numfields:int field...)";

    static final List<Command> ALL = List.of(
            setter("hexpire", "Has fields expire in so many seconds.", "seconds:int", ExpiryForm.EX),
            setter("hpexpire", "Has fields expire in so many milliseconds.", "milliseconds:int", ExpiryForm.PX),
            setter(
                    "hexpireat",
                    "Has fields expire at a Unix time in seconds.",
                    "unix-time-seconds:time",
                    ExpiryForm.EXAT),
            setter(
                    "hpexpireat",
                    "Has fields expire at a Unix time in milliseconds.",
                    "unix-time-milliseconds:time",
                    ExpiryForm.PXAT),
            getter("httl", "Returns the seconds until fields expire.", ExpiryForm.EX, "nondeterministic_output"),
            getter("hpttl", "Returns the milliseconds until fields expire.", ExpiryForm.PX, "nondeterministic_output"),
            getter("hexpiretime", "Returns when fields expire, in Unix seconds.", ExpiryForm.EXAT),
            getter("hpexpiretime", "Returns when fields expire, in Unix milliseconds.", ExpiryForm.PXAT),
            Command.named("hpersist")
                    .summary("Removes the expiry times of fields.")
                    .in(CommandFamily.HASH, "7.4.0")
                    .syntax("key:key " + FIELDS_SYNTAX)
                    .arity(-5)
                    .flags(WRITE, FAST)
                    .key(1, RW, UPDATE)
                    .runs(FieldExpiryCommands::persist));

    private static final String MISSING_FIELDS = "Mandatory argument FIELDS is missing or not at the right position";
    private static final String WRONG_COUNT = "The `numfields` parameter must match the number of arguments";
    private static final int FIRST_FIELD = 4;

    private enum Condition {
        NX,
        XX,
        GT,
        LT;

        static @Nullable Condition named(Bytes word) {
            return Stream.of(values())
                    .filter(condition -> word.is(condition.name()))
                    .findFirst()
                    .orElse(null);
        }

        boolean goesWith(Condition other) {
            return this == other || (this != NX && other != NX && (this == XX || other == XX));
        }

        boolean allows(long current, long wanted) {
            return switch (this) {
                case NX -> current == Entry.NEVER;
                case XX -> current != Entry.NEVER;
                case GT -> current != Entry.NEVER && wanted > current;
                case LT -> current == Entry.NEVER || wanted < current;
            };
        }
    }

    private FieldExpiryCommands() {}

    /** Checks a request that has nothing but a key and fields, and returns where those are. */
    static Span fieldsAfterKey(Call call) {
        refuseIf(!call.is(2, "fields"), MISSING_FIELDS);
        long count = call.integer(3, 1, Long.MAX_VALUE, "Number of fields must be a positive integer");
        refuseIf(count != call.size() - FIRST_FIELD, WRONG_COUNT);
        return new Span(FIRST_FIELD, count);
    }

    private static Command setter(String name, String summary, String time, ExpiryForm form) {
        return Command.named(name)
                .summary(summary)
                .in(CommandFamily.HASH, "7.4.0")
                .syntax("key:key " + time + " [condition(NX|XX|GT|LT)] " + FIELDS_SYNTAX)
                .arity(-6)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, UPDATE)
                .runs(call -> expire(call, form));
    }

    private static Command getter(String name, String summary, ExpiryForm form, String... tips) {
        return Command.named(name)
                .summary(summary)
                .in(CommandFamily.HASH, "7.4.0")
                .syntax("key:key " + FIELDS_SYNTAX)
                .arity(-5)
                .flags(READONLY, FAST)
                .key(1, RO, ACCESS)
                .tips(tips)
                .runs(call -> show(call, form));
    }

    private static void expire(Call call, ExpiryForm form) {
        HashValue hash = call.values().findHash(call.argument(1));
        long atMillis = form.readForField(call, 2);
        Set<Condition> conditions = EnumSet.noneOf(Condition.class);
        int at = readConditions(call, 3, conditions);
        refuseIf(at + 1 >= call.size() || !call.is(at, "fields"), MISSING_FIELDS);
        long count = call.integer(at + 1, 1, Long.MAX_VALUE, "Parameter `numFields` should be greater than 0");
        refuseIf(
                count > call.size() - at - 2 || readConditions(call, at + 2 + (int) count, conditions) != call.size(),
                WRONG_COUNT);
        change(call, hash, new Span(at + 2L, count), atMillis, conditions);
    }

    /** Returns the position after them. As in Valkey, XX goes together with GT or LT. */
    private static int readConditions(Call call, int first, Set<Condition> conditions) {
        int at = first;
        for (; at < call.size(); at++) {
            Condition condition = Condition.named(call.argument(at));
            if (condition == null || !conditions.stream().allMatch(condition::goesWith)) {
                break;
            }
            conditions.add(condition);
        }
        return at;
    }

    private static void persist(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        change(call, hash, fieldsAfterKey(call), Entry.NEVER, Set.of());
    }

    private static void change(
            Call call, @Nullable HashValue hash, Span fields, long atMillis, Set<Condition> conditions) {
        var change = new FieldTimeChange(call, atMillis);
        call.reply().array(fields.count());
        for (int i = (int) fields.first(); i <= fields.last(); i++) {
            if (hash == null || !hash.contains(call.argument(i))) {
                call.reply().integer(FieldTimeChange.NO_SUCH_FIELD);
            } else if (allow(conditions, hash.expiryOf(call.argument(i)), atMillis)) {
                call.reply().integer(change.apply(hash, i));
            } else {
                call.reply().integer(FieldTimeChange.CONDITION_FAILED);
            }
        }
        if (hash != null) {
            change.finish(hash);
        }
    }

    private static boolean allow(Set<Condition> conditions, long current, long wanted) {
        return conditions.isEmpty() || conditions.stream().allMatch(condition -> condition.allows(current, wanted));
    }

    private static void show(Call call, ExpiryForm form) {
        HashValue hash = call.values().findHash(call.argument(1));
        call.reply().array(fieldsAfterKey(call).count());
        for (int i = FIRST_FIELD; i < call.size(); i++) {
            if (hash == null || !hash.contains(call.argument(i))) {
                call.reply().integer(FieldTimeChange.NO_SUCH_FIELD);
            } else {
                long atMillis = hash.expiryOf(call.argument(i));
                call.reply()
                        .integer(
                                atMillis == Entry.NEVER
                                        ? FieldTimeChange.NO_EXPIRY
                                        : form.showForField(atMillis, call.nowMillis()));
            }
        }
    }
}
