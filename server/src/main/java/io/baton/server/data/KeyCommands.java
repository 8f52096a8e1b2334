package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RM;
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
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Commands on keys of any type. */
final class KeyCommands {
    static final List<Command> ALL = List.of(
            Command.named("del")
                    .summary("Deletes keys.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(WRITE)
                    .categories(AclCategory.KEYSPACE)
                    .keys(KeySpec.at(1, RM, DELETE).toEnd())
                    .tips("request_policy:multi_shard", "response_policy:agg_sum")
                    .runs(KeyCommands::delete),
            Command.named("unlink")
                    .summary("Deletes keys; like DEL, it frees a large value in the background.")
                    .in(CommandFamily.GENERIC, "4.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .keys(KeySpec.at(1, RM, DELETE).toEnd())
                    .tips("request_policy:multi_shard", "response_policy:agg_sum")
                    .runs(KeyCommands::delete),
            Command.named("exists")
                    .summary("Counts how many of the keys exist.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .keys(KeySpec.at(1, RO).toEnd())
                    .tips("request_policy:multi_shard", "response_policy:agg_sum")
                    .runs(call -> countFound(call, call.database()::inspect)),
            Command.named("touch")
                    .summary("Marks keys as used, and counts those that exist.")
                    .in(CommandFamily.GENERIC, "3.2.1")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .keys(KeySpec.at(1, RO).toEnd())
                    .tips("request_policy:multi_shard", "response_policy:agg_sum")
                    .runs(KeyCommands::touch),
            Command.named("type")
                    .summary("Returns the type of a key's value.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO)
                    .runs(KeyCommands::type),
            Command.named("randomkey")
                    .summary("Returns any one key.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .arity(1)
                    .flags(READONLY)
                    .categories(AclCategory.KEYSPACE)
                    .tips("request_policy:all_shards", "nondeterministic_output")
                    .runs(KeyCommands::randomKey),
            Command.named("rename")
                    .summary("Gives a key another name, replacing any key of that name.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key newkey:key#1")
                    .arity(3)
                    .flags(WRITE)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, ACCESS, DELETE)
                    .key(2, OW, UPDATE)
                    .runs(call -> rename(call, true)),
            Command.named("renamenx")
                    .summary("Gives a key another name, unless that is taken.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key newkey:key#1")
                    .arity(3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, ACCESS, DELETE)
                    .key(2, OW, INSERT)
                    .runs(call -> rename(call, false)),
            Command.named("move")
                    .summary("Moves a key to another database, unless it exists there.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("key:key db:int")
                    .arity(3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(KeyCommands::move),
            Command.named("copy")
                    .summary("Copies a key's value and expiry time to another key.")
                    .in(CommandFamily.GENERIC, "6.2.0")
                    .syntax("source:key destination:key#1 [DB=destination-db:int] [REPLACE]")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .categories(AclCategory.KEYSPACE)
                    .key(1, RO, ACCESS)
                    .key(2, OW, UPDATE)
                    .runs(KeyCommands::copy));

    private KeyCommands() {}

    private static void delete(Call call) {
        long deleted = 0;
        for (int i = 1; i < call.size(); i++) {
            if (call.database().delete(call.argument(i))) {
                call.notify(EventClass.GENERIC, "del", call.argument(i));
                deleted++;
            }
            call.keyspace().end();
        }
        call.reply().integer(deleted);
    }

    private static void touch(Call call) {
        call.keyspace().touchKeys(true);
        countFound(call, call.database()::find);
    }

    private static void countFound(Call call, Function<Bytes, @Nullable Entry> lookUp) {
        long found = 0;
        for (int i = 1; i < call.size(); i++) {
            found += lookUp.apply(call.argument(i)) == null ? 0 : 1;
            call.keyspace().end();
        }
        call.reply().integer(found);
    }

    private static void type(Call call) {
        Entry entry = call.database().inspect(call.argument(1));
        call.reply().status(entry == null ? "none" : entry.type().name());
    }

    private static void randomKey(Call call) {
        call.replicateExpiriesSeparately();
        Entry entry = call.database().randomEntry();
        call.reply().bulkOrNil(entry == null ? null : entry.key());
    }

    private static void rename(Call call, boolean replaces) {
        Database database = call.database();
        Bytes from = call.argument(1);
        Bytes to = call.argument(2);
        Entry source = database.find(from);
        if (source == null) {
            throw CommandException.noSuchKey();
        }
        boolean renames = !from.equals(to) && (database.find(to) == null || replaces);
        if (renames) {
            database.delete(to);
            database.moveHere(to, source);
            call.notify(EventClass.GENERIC, "rename_from", from);
            call.notify(EventClass.GENERIC, "rename_to", to);
        }
        if (replaces) {
            call.reply().ok();
        } else {
            call.reply().integer(renames);
        }
    }

    private static void move(Call call) {
        Bytes key = call.argument(1);
        Database target = DatabaseCommands.named(call, 2);
        requireDistinct(target != call.database());
        Entry source = call.database().find(key);
        if (source == null || target.find(key) != null) {
            call.reply().integer(0);
            return;
        }
        target.moveHere(key, source);
        call.notify(EventClass.GENERIC, "move_from", key);
        call.notify(EventClass.GENERIC, "move_to", target, key);
        call.reply().integer(1);
    }

    private static void copy(Call call) {
        Database target = call.database();
        boolean replaces = false;
        int at = 3;
        while (at < call.size()) {
            if (call.is(at, "replace")) {
                replaces = true;
            } else if (call.is(at, "db") && at + 1 < call.size()) {
                target = DatabaseCommands.named(call, ++at);
            } else {
                throw CommandException.syntax();
            }
            at++;
        }
        Bytes to = call.argument(2);
        requireDistinct(target != call.database() || !to.equals(call.argument(1)));
        call.keyspace().countLookups(true);
        Entry source = call.database().find(call.argument(1));
        call.keyspace().countLookups(false);
        if (source == null || (target.find(to) != null && !replaces)) {
            call.reply().integer(0);
            return;
        }
        target.delete(to);
        target.put(to, source, source.expiresAt());
        call.notify(EventClass.GENERIC, "copy_to", target, to);
        call.reply().integer(1);
    }

    private static void requireDistinct(boolean distinct) {
        if (!distinct) {
            throw CommandException.error("source and destination objects are the same");
        }
    }
}
