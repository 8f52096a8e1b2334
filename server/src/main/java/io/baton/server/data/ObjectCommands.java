package io.baton.server.data;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.RO;

import io.baton.protocol.Decimal;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.string.StringType;
import java.util.List;
import java.util.function.Consumer;

/** {@code OBJECT}. */
public final class ObjectCommands {
    private static final String SWITCHING =
            " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.";

    /** Redis keeps one everlasting copy of each integer from 0 up to this. */
    private static final int SHARED_INTEGERS = 10_000;

    private ObjectCommands() {}

    static List<Command> all() {
        return List.of(
                Command.named("object")
                        .summary("Shows how a key is stored and used.")
                        .in(CommandFamily.GENERIC, "2.2.3")
                        .arity(-2)
                        .container(),
                Command.named("object|encoding")
                        .summary("Returns Redis's name for the value's encoding.")
                        .in(CommandFamily.GENERIC, "2.2.3")
                        .syntax("key:key")
                        .arity(3)
                        .flags(READONLY)
                        .categories(AclCategory.KEYSPACE)
                        .key(2, RO)
                        .tips("nondeterministic_output")
                        .runs(call -> inspect(call, entry -> call.reply().bulk(entry.encodingName()))),
                Command.named("object|refcount")
                        .summary("Returns the number of references that Redis would report for the value.")
                        .in(CommandFamily.GENERIC, "2.2.3")
                        .syntax("key:key")
                        .arity(3)
                        .flags(READONLY)
                        .categories(AclCategory.KEYSPACE)
                        .key(2, RO)
                        .tips("nondeterministic_output")
                        .runs(call -> inspect(call, entry -> call.reply().integer(referenceCount(entry)))),
                Command.named("object|idletime")
                        .summary("Returns the seconds since the key was last used.")
                        .in(CommandFamily.GENERIC, "2.2.3")
                        .syntax("key:key")
                        .arity(3)
                        .flags(READONLY)
                        .categories(AclCategory.KEYSPACE)
                        .key(2, RO)
                        .tips("nondeterministic_output")
                        .runs(call -> inspect(call, entry -> idleTime(call, entry))),
                Command.named("object|freq")
                        .summary("Returns the key's logarithmic count of uses.")
                        .in(CommandFamily.GENERIC, "4.0.0")
                        .syntax("key:key")
                        .arity(3)
                        .flags(READONLY)
                        .categories(AclCategory.KEYSPACE)
                        .key(2, RO)
                        .tips("nondeterministic_output")
                        .runs(call -> inspect(call, entry -> frequency(call, entry))),
                Command.named("object|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.GENERIC, "6.2.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.KEYSPACE)
                        .runs(HelpSubcommand::reply));
    }

    private static void inspect(Call call, Consumer<Entry> reply) {
        // It counts as a hit or a miss, but a miss is no event.
        call.keyspace().countLookups(false);
        Entry entry = call.database().inspect(call.argument(2));
        if (entry == null) {
            call.keyspace().counts().misses++;
            call.reply().nil();
        } else {
            call.keyspace().counts().hits++;
            reply.accept(entry);
        }
    }

    private static int referenceCount(Entry entry) {
        boolean isInteger = entry.type() instanceof StringType && entry.string().isReportedAsInteger();
        long number = isInteger ? Decimal.parse(entry.string().bytes()) : -1;
        return number >= 0 && number < SHARED_INTEGERS ? Integer.MAX_VALUE : 1;
    }

    private static void idleTime(Call call, Entry entry) {
        if (call.keyspace().accessClock().countsFrequency()) {
            throw CommandException.error("An LFU maxmemory policy is selected, idle time not tracked." + SWITCHING);
        }
        call.reply().integer(entry.idleSeconds());
    }

    private static void frequency(Call call, Entry entry) {
        if (!call.keyspace().accessClock().countsFrequency()) {
            throw CommandException.error(
                    "An LFU maxmemory policy is not selected, access frequency not tracked." + SWITCHING);
        }
        call.reply().integer(entry.frequency());
    }
}
