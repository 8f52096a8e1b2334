package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.server.command.Permissions;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ValueType;
import io.baton.store.number.Doubles;
import io.baton.store.type.list.ListType;
import io.baton.store.type.list.ListValue;
import io.baton.store.type.set.SetType;
import io.baton.store.type.set.SetValue;
import io.baton.store.type.sortedset.RankSorter;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.WrongTypeException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sorting a list, set or sorted set by its elements or by other keys. */
final class SortCommands {
    private static final SortPattern ITSELF = new SortPattern("#");

    private final Permissions permissions;

    SortCommands(Permissions permissions) {
        this.permissions = permissions;
    }

    List<Command> commands() {
        return List.of(
                Command.named("sort")
                        .summary("Returns or stores a collection's elements in order.")
                        .in(CommandFamily.GENERIC, "1.0.0")
                        .syntax(
                                "key:key [BY=pattern:pattern#1] [LIMIT=offset_count(offset:int count:int)] [GET=pattern:pattern#1...!] [order(ASC|DESC)] [ALPHA=sorting:token] [STORE=destination:key#2]")
                        .arity(-2)
                        .flags(WRITE, DENYOOM)
                        .categories(AclCategory.SET, AclCategory.SORTEDSET, AclCategory.LIST, AclCategory.DANGEROUS)
                        .key(1, RO, ACCESS)
                        .keys(KeySpec.unknown(RO, ACCESS))
                        .keys(KeySpec.unknown(OW, UPDATE))
                        .keysFoundBy(SortCommands::keysOf)
                        .runs(this::sort),
                Command.named("sort_ro")
                        .summary("Returns a collection's elements in order.")
                        .in(CommandFamily.GENERIC, "7.0.0")
                        .syntax(
                                "key:key [BY=pattern:pattern#1] [LIMIT=offset_count(offset:int count:int)] [GET=pattern:pattern#1...!] [order(ASC|DESC)] [ALPHA=sorting:token]")
                        .arity(-2)
                        .flags(READONLY)
                        .categories(AclCategory.SET, AclCategory.SORTEDSET, AclCategory.LIST, AclCategory.DANGEROUS)
                        .key(1, RO, ACCESS)
                        .keys(KeySpec.unknown(RO, ACCESS))
                        .keysFoundBy(request -> List.of(KeySpec.use(1, RO, ACCESS)))
                        .runs(this::sort));
    }

    private final class SortOptions {
        final List<SortPattern> outputs = new ArrayList<>();
        SortPattern weight = ITSELF;
        boolean sorts = true;
        boolean descending;
        boolean asText;
        long offset;
        long limit = -1;

        @Nullable
        Bytes destination;

        SortOptions(Call call) {
            for (int i = 2; i < call.size(); i++) {
                int following = call.size() - i - 1;
                if (call.is(i, "asc") || call.is(i, "desc")) {
                    descending = call.is(i, "desc");
                } else if (call.is(i, "alpha")) {
                    asText = true;
                } else if (call.is(i, "limit") && following >= 2) {
                    offset = Math.max(0, call.integer(++i));
                    limit = call.integer(++i);
                } else if (call.is(i, "store") && following >= 1 && call.has(WRITE)) {
                    destination = call.argument(++i);
                } else if (call.is(i, "by") && following >= 1) {
                    weight = new SortPattern(call.text(++i));
                    sorts &= weight.dependsOnElement();
                    if (weight.dependsOnElement()) {
                        requireAnyKey(call, "BY");
                    }
                } else if (call.is(i, "get") && following >= 1) {
                    requireAnyKey(call, "GET");
                    outputs.add(new SortPattern(call.text(++i)));
                } else {
                    throw CommandException.syntax();
                }
            }
            if (outputs.isEmpty()) {
                outputs.add(ITSELF);
            }
        }

        private void requireAnyKey(Call call, String option) {
            if (!permissions.allowsReadingAnyKey(call)) {
                throw CommandException.error(option + " option of SORT denied due to insufficient ACL permissions.");
            }
        }
    }

    private static List<KeySpec.Use> keysOf(Request request) {
        int destination = 0;
        for (int i = 2; i < request.size(); i++) {
            Bytes word = request.get(i);
            if (word.is("store") && i + 1 < request.size()) {
                destination = i + 1;
            }
            i += word.is("limit") ? 2 : word.is("get") || word.is("by") ? 1 : 0;
        }
        KeySpec.Use source = KeySpec.use(1, RO, ACCESS);
        return destination == 0 ? List.of(source) : List.of(source, KeySpec.use(destination, OW, UPDATE));
    }

    private void sort(Call call) {
        var options = new SortOptions(call);
        call.keyspace().countLookups(true);
        Entry entry = call.database().find(call.argument(1));
        if (entry != null && !isSortable(entry.type())) {
            throw new WrongTypeException();
        }
        CollectionValue source =
                call.values().collection(entry != null ? entry : call.keyspace().draft(ListType.ENCODING));
        LongUnaryOperator rankAt = order(call, options, source);
        long available = Math.max(0, source.size() - options.offset);
        var places = new Span(options.offset, options.limit < 0 ? available : Math.min(available, options.limit));
        if (options.destination == null) {
            call.reply().array(places.count() * options.outputs.size());
            output(call, options, source, places, rankAt, call.reply()::bulkOrNil);
            return;
        }
        ListValue result = call.values().list(call.keyspace().draft(ListType.ENCODING));
        output(
                call,
                options,
                source,
                places,
                rankAt,
                found -> result.push(ListValue.End.RIGHT, found == null ? Bytes.EMPTY : found));
        var destination = new DestinationKey(options.destination, EventClass.LIST, "sortstore");
        destination.store(call, result);
        // Equal weights keep the collection's order, which for a set is each node's own.
        // And a replay would see the fields that have expired but are not removed yet.
        if (options.asText || call.keyspace().hasExpiringFields()) {
            destination.replicateLiterally(call, "RPUSH", result);
        }
    }

    private static boolean isSortable(ValueType type) {
        return type instanceof ListType || type instanceof SetType || type instanceof SortedSetType;
    }

    /** For each place in the result, the rank of its element in the source. */
    private static LongUnaryOperator order(Call call, SortOptions options, CollectionValue source) {
        if (!options.sorts
                && source instanceof SetValue
                && (options.destination != null || call.client().is(ClientFlag.IN_SCRIPT))) {
            // What is stored, or seen by a script, must not depend on a set's arbitrary order.
            options.weight = ITSELF;
            options.asText = true;
        } else if (!options.sorts) {
            long last = source.size() - 1;
            return options.descending && !(source instanceof SetValue) ? place -> last - place : place -> place;
        }
        var ordering = new RankSorter(call.keyspace(), options.descending);
        boolean allNumbers = true;
        long rank = 0;
        for (boolean more = source.seek(0); more; more = source.next(), rank++) {
            Bytes element = source.element();
            Bytes weight = options.weight.lookUp(call, element);
            if (options.asText) {
                ordering.add(rank, weight == null ? 0 : 1, weight == null ? Bytes.EMPTY : weight);
            } else {
                double number = weight == null ? 0 : Doubles.parseWeight(weight);
                allNumbers &= !Double.isNaN(number);
                ordering.add(rank, number, element);
            }
        }
        if (!allNumbers) {
            throw CommandException.error("One or more scores can't be converted into double");
        }
        return ordering::rankAt;
    }

    private static void output(
            Call call,
            SortOptions options,
            CollectionValue source,
            Span places,
            LongUnaryOperator rankAt,
            Consumer<@Nullable Bytes> sink) {
        for (long i = 0; i < places.count(); i++) {
            source.seek(rankAt.applyAsLong(places.first() + i));
            for (SortPattern pattern : options.outputs) {
                sink.accept(pattern.lookUp(call, source.element()));
            }
        }
    }
}
