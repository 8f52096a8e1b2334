package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.hash.HashValue;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reading or setting fields of a hash, and deciding in the same step how long they last. */
final class FieldAccessCommands {
    static final List<Command> ALL = List.of(
            Command.named("hgetdel")
                    .summary("Returns the values of fields, and removes them.")
                    .in(CommandFamily.HASH, "8.0.0")
                    .syntax("key:key " + FieldExpiryCommands.FIELDS_SYNTAX)
                    .arity(-5)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, DELETE)
                    .runs(FieldAccessCommands::getAndDelete),
            Command.named("hgetex")
                    .summary("Returns the values of fields, and sets or removes their expiry times.")
                    .in(CommandFamily.HASH, "8.0.0")
                    .syntax("key:key [expiration(" + ExpiryForm.SYNTAX + "|PERSIST)] "
                            + FieldExpiryCommands.FIELDS_SYNTAX)
                    .arity(-5)
                    .flags(WRITE, FAST)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(FieldAccessCommands::getAndExpire),
            Command.named("hsetex")
                    .summary("Sets fields, perhaps on a condition and with an expiry time.")
                    .in(CommandFamily.HASH, "8.0.0")
                    .syntax("key:key [key_condition(NX|XX)] [condition(FNX|FXX)] [expiration(" + ExpiryForm.SYNTAX
                            + "|KEEPTTL)] FIELDS=fields(numfields:int data(field value)...)")
                    .arity(-6)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, UPDATE)
                    .runs(FieldAccessCommands::set));

    /** What {@code HGETEX} or {@code HSETEX} is asked. Options may stand on either side of the fields. */
    private static final class Options {
        private final Call call;
        private final boolean sets;
        /** Whether each key, or each field, must exist or must not. */
        private Optional<Boolean> keyExists = Optional.empty();

        private Optional<Boolean> fieldsExist = Optional.empty();
        private long atMillis = Entry.NEVER;
        private boolean namesExpiry;
        private int first;
        private int end;

        Options(Call call, boolean sets) {
            this.call = call;
            this.sets = sets;
            int at = 2;
            while (at < call.size()) {
                at += read(at);
            }
            refuseIf(first == 0, "missing FIELDS argument");
        }

        /** Returns the number of words that it took. */
        private int read(int at) {
            ExpiryForm form = at + 1 < call.size() ? ExpiryForm.named(call.argument(at)) : null;
            String timeless = sets ? "KEEPTTL" : "PERSIST";
            if (call.is(at, "fields") && first == 0 && at + 1 < call.size()) {
                long words = call.integer(at + 1, 1, Integer.MAX_VALUE, "invalid number of fields") * (sets ? 2 : 1);
                first = at + 2;
                refuseIf(words > call.size() - first, "wrong number of arguments");
                end = first + (int) words;
                return end - at;
            }
            if (form != null || call.is(at, timeless)) {
                refuseIf(namesExpiry, "Only one of EX, PX, EXAT, PXAT or " + timeless + " arguments can be specified");
                namesExpiry = true;
                atMillis = form == null ? Entry.NEVER : form.readForField(call, at + 1);
                return form == null ? 1 : 2;
            }
            if (sets && (call.is(at, "fnx") || call.is(at, "fxx"))) {
                refuseIf(fieldsExist.isPresent(), "Only one of FXX or FNX arguments can be specified");
                fieldsExist = Optional.of(call.is(at, "fxx"));
            } else if (sets && keyExists.isEmpty() && (call.is(at, "nx") || call.is(at, "xx"))) {
                keyExists = Optional.of(call.is(at, "xx"));
            } else {
                throw CommandException.error("unknown argument: " + PendingCommands.quote(call.argument(at)));
            }
            return 1;
        }

        boolean allowsSetting(@Nullable HashValue hash) {
            boolean allows = keyExists.isEmpty() || keyExists.get() == (hash != null);
            for (int i = first; allows && fieldsExist.isPresent() && i < end; i += 2) {
                allows = fieldsExist.get() == (hash != null && hash.contains(call.argument(i)));
            }
            return allows;
        }
    }

    private FieldAccessCommands() {}

    private static void getAndDelete(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        Span fields = FieldExpiryCommands.fieldsAfterKey(call);
        var deleted = new ChosenFields(call);
        call.reply().array(fields.count());
        for (int i = (int) fields.first(); i < call.size(); i++) {
            call.reply().bulkOrNil(hash == null ? null : hash.get(call.argument(i)));
            if (hash != null && hash.remove(call.argument(i))) {
                deleted.add(i);
            }
        }
        deleted.reportDeleted();
        if (hash != null) {
            HashCommands.deleteIfSpent(call, hash);
        }
    }

    private static void getAndExpire(Call call) {
        HashValue hash = call.values().findHash(call.argument(1));
        var options = new Options(call, false);
        var change = new FieldTimeChange(call, options.atMillis);
        call.reply().array((long) options.end - options.first);
        for (int i = options.first; i < options.end; i++) {
            call.reply().bulkOrNil(hash == null ? null : hash.get(call.argument(i)));
            if (hash != null && options.namesExpiry) {
                change.apply(hash, i);
            }
        }
        if (hash != null) {
            change.finish(hash);
        }
    }

    private static void set(Call call) {
        var options = new Options(call, true);
        var change = new FieldTimeChange(call, options.atMillis);
        if (!options.allowsSetting(call.values().findHash(call.argument(1)))) {
            call.reply().integer(0);
            return;
        }
        HashValue hash = call.values().findOrCreateHash(call.argument(1));
        boolean keepsTimes = options.namesExpiry && options.atMillis == Entry.NEVER;
        for (int i = options.first; i < options.end; i += 2) {
            if (keepsTimes) {
                hash.update(call.argument(i), call.argument(i + 1));
            } else {
                hash.put(call.argument(i), call.argument(i + 1));
            }
        }
        call.notifyOfFields("hset", () -> ChosenFields.at(call, options.first, options.end, 2));
        if (!change.deletes()) {
            Effect effect = call.replicateAs("HSET").with(call.argument(1));
            IntStream.range(options.first, options.end).forEach(index -> effect.with(call.argument(index)));
        }
        for (int i = options.first; i < options.end; i += 2) {
            if (keepsTimes) {
                HashCommands.replicateExpiry(call, hash, call.argument(i));
            } else if (options.namesExpiry) {
                change.apply(hash, i);
            }
        }
        change.finish(hash);
        call.reply().integer(1);
    }
}
