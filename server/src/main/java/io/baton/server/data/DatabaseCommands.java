package io.baton.server.data;

import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.CommandFlag.WRITE;

import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.config.Option;
import io.baton.store.keyspace.Database;
import java.util.List;

/** Choosing, counting, emptying and swapping databases. */
public final class DatabaseCommands {
    public static final Option<Long> DATABASES =
            Option.integer("databases", 16, 1, 1 << 20).immutable().summary("The number of databases.");

    static final List<Command> ALL = List.of(
            Command.named("select")
                    .summary("Chooses this connection's database.")
                    .in(CommandFamily.CONNECTION, "1.0.0")
                    .syntax("index:int")
                    .arity(2)
                    .flags(LOADING, STALE, FAST)
                    .runs(DatabaseCommands::select),
            Command.named("dbsize")
                    .summary("Counts the database's keys.")
                    .in(CommandFamily.SERVER, "1.0.0")
                    .arity(1)
                    .flags(READONLY, FAST)
                    .categories(AclCategory.KEYSPACE)
                    .tips("request_policy:all_shards", "response_policy:agg_sum")
                    .runs(call -> call.reply().integer(call.database().size())),
            Command.named("flushdb")
                    .summary("Deletes all of the database's keys.")
                    .in(CommandFamily.SERVER, "1.0.0")
                    .syntax("[async(ASYNC|SYNC)]")
                    .arity(-1)
                    .flags(WRITE)
                    .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                    .tips("request_policy:all_shards", "response_policy:all_succeeded")
                    .runs(call -> flush(call, () -> call.keyspace().flush(call.database()))),
            Command.named("flushall")
                    .summary("Deletes all keys of all databases.")
                    .in(CommandFamily.SERVER, "1.0.0")
                    .syntax("[async(ASYNC|SYNC)]")
                    .arity(-1)
                    .flags(WRITE)
                    .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                    .tips("request_policy:all_shards", "response_policy:all_succeeded")
                    .runs(call -> flush(call, call.keyspace()::flushAll)),
            Command.named("swapdb")
                    .summary("Exchanges the contents of two databases.")
                    .in(CommandFamily.SERVER, "4.0.0")
                    .syntax("index1:int index2:int")
                    .arity(3)
                    .flags(WRITE, FAST)
                    .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                    .runs(DatabaseCommands::swap));

    private DatabaseCommands() {}

    /** The database whose number is the argument. */
    static Database named(Call call, int index) {
        return numbered(call, call.integer(index, Integer.MIN_VALUE, Integer.MAX_VALUE));
    }

    private static Database numbered(Call call, long number) {
        if (number < 0 || number >= call.keyspace().databaseCount()) {
            throw CommandException.error("DB index is out of range");
        }
        return call.keyspace().database((int) number);
    }

    private static void select(Call call) {
        call.client().select(named(call, 1).number());
        call.reply().ok();
    }

    /** Either way the keys go at once and their memory in the background. */
    private static void flush(Call call, Runnable flush) {
        if (call.size() > 2 || (call.size() == 2 && !call.is(1, "sync") && !call.is(1, "async"))) {
            throw CommandException.syntax();
        }
        flush.run();
        // Even if it was empty here, a writable replica may have keys of its own.
        call.replicateVerbatim();
        call.reply().ok();
    }

    private static void swap(Call call) {
        long one = call.integer(1, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid first DB index");
        long other = call.integer(2, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid second DB index");
        call.keyspace().swap(numbered(call, one), numbered(call, other));
        call.reply().ok();
    }
}
