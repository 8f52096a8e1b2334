package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RM;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.VARIABLE_FLAGS;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.string.StringType;
import java.util.List;

/** Deleting a key only if its string is still the one that a client saw. */
final class ConditionalStringCommands {
    static final List<Command> ALL = List.of(
            Command.named("digest")
                    .summary("Returns the XXH3 hash of a key's string.")
                    .in(CommandFamily.STRING, "8.4.0")
                    .syntax("key:key")
                    .arity(2)
                    .flags(READONLY, FAST)
                    .key(1, RO, ACCESS)
                    .runs(ConditionalStringCommands::digest),
            Command.named("delex")
                    .summary("Deletes a key, perhaps on a condition.")
                    .in(CommandFamily.STRING, "8.4.0")
                    .syntax("key:key [condition(" + ValueCondition.SYNTAX + ")]")
                    .arity(-2)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, DELETE, VARIABLE_FLAGS)
                    .keysFoundBy(request -> List.of(
                            request.size() > 2 ? KeySpec.use(1, RW, ACCESS, DELETE) : KeySpec.use(1, RM, DELETE)))
                    .runs(ConditionalStringCommands::delete),
            Command.named("delifeq")
                    .summary("Deletes a key if it holds this string.")
                    .in(CommandFamily.STRING, "9.0.0")
                    .syntax("key:key value")
                    .arity(3)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, DELETE)
                    .runs(ConditionalStringCommands::deleteIfEqual));

    private ConditionalStringCommands() {}

    private static void digest(Call call) {
        StringValue value = call.values().findString(call.argument(1));
        call.reply().bulkOrNil(value == null ? null : Bytes.of(ValueCondition.digestOf(value)));
    }

    private static void delete(Call call) {
        if (call.size() != 2 && call.size() != 4) {
            throw CommandException.wrongArity("delex");
        }
        call.keyspace().countLookups(call.size() > 2);
        Entry entry = call.database().find(call.argument(1));
        call.keyspace().countLookups(false);
        if (entry == null || call.size() == 2) {
            deleteIf(call, entry != null);
            return;
        }
        refuseIf(!(entry.type() instanceof StringType), "Key should be of string type if conditions are specified");
        ValueCondition condition = ValueCondition.named(call.argument(2));
        if (condition == null) {
            throw CommandException.error("Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");
        }
        deleteIf(call, condition.holds(entry.string(), call.argument(3)));
    }

    private static void deleteIfEqual(Call call) {
        deleteIf(call, ValueCondition.IFEQ.holds(call.values().findString(call.argument(1)), call.argument(2)));
    }

    private static void deleteIf(Call call, boolean holds) {
        if (holds) {
            call.database().delete(call.argument(1));
            call.replicateAs("DEL").with(call.argument(1));
            call.notify(EventClass.GENERIC, "del", call.argument(1));
        }
        call.reply().integer(holds);
    }
}
