package io.baton.server.data;

import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import java.util.List;

/** Setting, reading and removing expiry times. */
final class ExpiryCommands {
    static final List<Command> ALL = List.of(
            Command.named("expire")
                    .summary("Has a key expire in so many seconds.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key seconds:int [condition(NX|XX|GT|LT)]")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, UPDATE)
                    .runs(call -> expire(call, ExpiryForm.EX)),
            Command.named("pexpire")
                    .summary("Has a key expire in so many milliseconds.")
                    .in(CommandFamily.GENERIC, "2.6.0")
                    .syntax("key:key milliseconds:int [condition(NX|XX|GT|LT)]")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, UPDATE)
                    .runs(call -> expire(call, ExpiryForm.PX)),
            Command.named("expireat")
                    .summary("Has a key expire at a Unix time in seconds.")
                    .in(CommandFamily.GENERIC, "1.2.0")
                    .syntax("key:key unix-time-seconds:time [condition(NX|XX|GT|LT)]")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, UPDATE)
                    .runs(call -> expire(call, ExpiryForm.EXAT)),
            Command.named("pexpireat")
                    .summary("Has a key expire at a Unix time in milliseconds.")
                    .in(CommandFamily.GENERIC, "2.6.0")
                    .syntax("key:key unix-time-milliseconds:time [condition(NX|XX|GT|LT)]")
                    .arity(-3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, UPDATE)
                    .runs(call -> expire(call, ExpiryForm.PXAT)),
            Command.named("ttl")
                    .summary("Returns the seconds until a key expires.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> show(call, ExpiryForm.EX)),
            Command.named("pttl")
                    .summary("Returns the milliseconds until a key expires.")
                    .in(CommandFamily.GENERIC, "2.6.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> show(call, ExpiryForm.PX)),
            Command.named("expiretime")
                    .summary("Returns when a key expires, as Unix time in seconds.")
                    .in(CommandFamily.GENERIC, "7.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO, ACCESS)
                    .runs(call -> show(call, ExpiryForm.EXAT)),
            Command.named("pexpiretime")
                    .summary("Returns when a key expires, as Unix time in milliseconds.")
                    .in(CommandFamily.GENERIC, "7.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO, ACCESS)
                    .runs(call -> show(call, ExpiryForm.PXAT)),
            Command.named("persist")
                    .summary("Keeps a key from expiring.")
                    .in(CommandFamily.GENERIC, "2.2.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, UPDATE)
                    .runs(ExpiryCommands::persist));

    private ExpiryCommands() {}

    /** Only a master acts on a time that has passed; a replica waits to be told. */
    static boolean isDue(Call call, long atMillis) {
        return atMillis <= call.nowMillis() && call.keyspace().expiry() == ExpiryPolicy.DELETE;
    }

    /** Sets the time, or deletes the key if it has passed, with the effect and the event for either. */
    static void expireAt(Call call, Bytes key, Entry entry, long atMillis) {
        if (isDue(call, atMillis)) {
            call.database().delete(entry);
            call.replicateAs("DEL").with(key);
            call.notify(EventClass.GENERIC, "del", key);
        } else {
            entry.setExpiry(Math.max(0, atMillis));
            call.replicateAs("PEXPIREAT").with(key).with(atMillis);
            call.notify(EventClass.GENERIC, "expire", key);
        }
    }

    /** Returns whether the key had an expiry time. */
    static boolean persist(Call call, Bytes key, Entry entry) {
        boolean expired = entry.expiresAt() != Entry.NEVER;
        if (expired) {
            entry.setExpiry(Entry.NEVER);
            call.notify(EventClass.GENERIC, "persist", key);
        }
        return expired;
    }

    private static void expire(Call call, ExpiryForm form) {
        boolean onlyNew = hasOption(call, "nx");
        boolean onlyExisting = hasOption(call, "xx");
        boolean onlyLater = hasOption(call, "gt");
        boolean onlySooner = hasOption(call, "lt");
        if (onlyNew && (onlyExisting || onlyLater || onlySooner)) {
            throw CommandException.error("NX and XX, GT or LT options at the same time are not compatible");
        }
        if (onlyLater && onlySooner) {
            throw CommandException.error("GT and LT options at the same time are not compatible");
        }
        long atMillis = form.read(call, 2);
        Entry entry = call.database().find(call.argument(1));
        if (entry == null) {
            call.reply().integer(0);
            return;
        }
        long current = entry.expiresAt();
        boolean refused = current == Entry.NEVER
                ? onlyExisting || onlyLater
                : onlyNew || (onlyLater && atMillis <= current) || (onlySooner && atMillis >= current);
        if (!refused) {
            expireAt(call, call.argument(1), entry, atMillis);
        }
        call.reply().integer(!refused);
    }

    private static boolean hasOption(Call call, String wanted) {
        boolean found = false;
        for (int i = 3; i < call.size(); i++) {
            if (!call.is(i, "nx") && !call.is(i, "xx") && !call.is(i, "gt") && !call.is(i, "lt")) {
                throw CommandException.error(
                        "Unsupported option " + CommandException.excerpt(call.argument(i), Integer.MAX_VALUE));
            }
            found |= call.is(i, wanted);
        }
        return found;
    }

    private static void show(Call call, ExpiryForm form) {
        Entry entry = call.database().inspect(call.argument(1));
        call.reply()
                .integer(
                        entry == null
                                ? -2
                                : entry.expiresAt() == Entry.NEVER
                                        ? -1
                                        : form.show(entry.expiresAt(), call.nowMillis()));
    }

    private static void persist(Call call) {
        Entry entry = call.database().find(call.argument(1));
        boolean changed = entry != null && persist(call, call.argument(1), entry);
        call.reply().integer(changed);
    }
}
