package io.baton.server.data;

import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Glob;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.type.Values;
import io.baton.store.value.CollectionValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Walking through keys, and through a collection's elements. */
final class ScanCommands {
    static final List<Command> ALL = List.of(
            Command.named("keys")
                    .summary("Returns all keys that match a pattern.")
                    .in(CommandFamily.GENERIC, "1.0.0")
                    .syntax("pattern:pattern")
                    .arity(2)
                    .flags(READONLY)
                    .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                    .tips("request_policy:all_shards", "nondeterministic_output_order")
                    .runs(ScanCommands::keys),
            Command.named("scan")
                    .summary("Returns some keys, and the cursor for more.")
                    .in(CommandFamily.GENERIC, "2.8.0")
                    .syntax("cursor:int [MATCH=pattern:pattern] [COUNT=count:int] [TYPE=type]")
                    .arity(-2)
                    .flags(READONLY)
                    .categories(AclCategory.KEYSPACE)
                    .tips("nondeterministic_output", "request_policy:special")
                    .runs(ScanCommands::scanKeys),
            Command.named("hscan")
                    .summary("Returns some of a hash's fields and values, and the cursor for more.")
                    .in(CommandFamily.HASH, "2.8.0")
                    .syntax("key:key cursor:int [MATCH=pattern:pattern] [COUNT=count:int] [NOVALUES]")
                    .arity(-3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> scan(call, Values::findHash)),
            Command.named("sscan")
                    .summary("Returns some of a set's members, and the cursor for more.")
                    .in(CommandFamily.SET, "2.8.0")
                    .syntax("key:key cursor:int [MATCH=pattern:pattern] [COUNT=count:int]")
                    .arity(-3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> scan(call, Values::findSet)),
            Command.named("zscan")
                    .summary("Returns some of a sorted set's members and scores, and the cursor for more.")
                    .in(CommandFamily.SORTED_SET, "2.8.0")
                    .syntax("key:key cursor:int [MATCH=pattern:pattern] [COUNT=count:int] [NOSCORES]")
                    .arity(-3)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .tips("nondeterministic_output")
                    .runs(call -> scan(call, Values::findSortedSet)));

    private record ScanOptions(
            long count, Bytes pattern, @Nullable Bytes type, boolean withDetails) {}

    private ScanCommands() {}

    private static void keys(Call call) {
        Database database = call.database();
        boolean seesExpired = call.keyspace().expiry() == ExpiryPolicy.IGNORE;
        RespWriter.DeferredHeader header = call.reply().deferHeader();
        long[] count = {0};
        database.scan(0, Long.MAX_VALUE, entry -> {
            if (Glob.selects(call.argument(1), entry.key()) && (seesExpired || !database.hasExpired(entry))) {
                call.reply().bulk(entry.key());
                count[0]++;
            }
        });
        header.array(count[0]);
    }

    private static void scanKeys(Call call) {
        long cursor = cursor(call, 1);
        ScanOptions options = options(call, 2, true);
        Bytes type = options.type();
        var page = new Page(call.reply());
        List<Bytes> expired = new ArrayList<>();
        long next = call.database().scan(cursor, options.count(), entry -> {
            if (Glob.selects(options.pattern(), entry.key())
                    && (type == null || type.is(entry.type().name()))) {
                if (call.database().hasExpired(entry)) {
                    expired.add(entry.key().copy());
                } else {
                    page.add(entry.key());
                }
            }
        });
        call.keyspace().countLookups(false);
        call.replicateExpiriesSeparately();
        for (Bytes key : expired) {
            call.keyspace().end();
            if (call.database().inspect(key) != null) {
                page.add(key);
            }
        }
        page.end(next);
    }

    private static void scan(Call call, BiFunction<Values, Bytes, @Nullable CollectionValue> find) {
        long cursor = cursor(call, 2);
        CollectionValue collection = find.apply(call.values(), call.argument(1));
        if (collection == null) {
            new Page(call.reply()).end(0);
            return;
        }
        ScanOptions options = options(call, 3, false);
        var page = new Page(call.reply());
        long next = collection.scan(cursor, options.count(), (element, detail) -> {
            if (Glob.selects(options.pattern(), element)) {
                page.add(element);
                if (detail != null && options.withDetails()) {
                    page.add(detail);
                }
            }
        });
        page.end(next);
    }

    /** As C's strtoul, which also takes a sign, and nothing at all. */
    private static long cursor(Call call, int index) {
        String text = CommandException.excerpt(call.argument(index), Integer.MAX_VALUE);
        CommandException.refuseIf(
                call.compatibility().is74() && (text.isEmpty() || (text.startsWith("-") && !text.equals("-0"))),
                "invalid cursor");
        try {
            boolean negative = text.startsWith("-") && !text.startsWith("-+");
            return text.isEmpty()
                    ? 0
                    : negative ? -Long.parseUnsignedLong(text.substring(1)) : Long.parseUnsignedLong(text);
        } catch (NumberFormatException notANumber) {
            throw CommandException.error("invalid cursor");
        }
    }

    private static ScanOptions options(Call call, int first, boolean allowsType) {
        long count = 10;
        Bytes pattern = Bytes.of("*");
        Bytes type = null;
        boolean withDetails = true;
        for (int i = first; i < call.size(); i++) {
            boolean hasValue = i + 1 < call.size();
            if (hasValue && call.is(i, "count") && call.integer(i + 1) > 0) {
                count = call.integer(++i);
            } else if (hasValue && call.is(i, "match")) {
                pattern = call.argument(++i);
            } else if (hasValue && call.is(i, "type") && allowsType) {
                type = call.argument(++i);
            } else if (isOptionOf(call, i, "NOVALUES", "HSCAN") || isOptionOf(call, i, "NOSCORES", "ZSCAN")) {
                withDetails = false;
            } else {
                throw CommandException.syntax();
            }
        }
        return new ScanOptions(count, pattern, type, withDetails);
    }

    private static boolean isOptionOf(Call call, int index, String option, String command) {
        boolean isGiven = call.is(index, option);
        CommandException.refuseIf(
                isGiven && !call.command().name().equalsIgnoreCase(command),
                option + " option can only be used in " + command);
        return isGiven;
    }

    /** A scan's reply, whose items are written as they are found. */
    private static final class Page {
        private final RespWriter reply;
        private final RespWriter.DeferredHeader cursor;
        private final RespWriter.DeferredHeader items;
        private long count;

        Page(RespWriter reply) {
            this.reply = reply;
            cursor = reply.array(2).deferHeader();
            items = reply.deferHeader();
        }

        void add(Bytes item) {
            reply.bulk(item);
            count++;
        }

        void end(long nextCursor) {
            cursor.cursor(nextCursor);
            items.array(count);
        }
    }
}
