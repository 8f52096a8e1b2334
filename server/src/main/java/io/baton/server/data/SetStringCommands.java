package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;
import static io.baton.server.command.KeyFlag.VARIABLE_FLAGS;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that replace whole strings. */
final class SetStringCommands {
    static final List<Command> ALL = List.of(
            Command.named("set")
                    .summary("Sets a key to a string, perhaps on a condition and with an expiry time.")
                    .in(CommandFamily.STRING, "1.0.0")
                    .syntax("key:key value [condition(NX|XX|" + ValueCondition.SYNTAX + ")] [GET] [expiration("
                            + ExpiryForm.SYNTAX + "|KEEPTTL)]")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, ACCESS, UPDATE, VARIABLE_FLAGS)
                    .keysFoundBy(SetStringCommands::keyOfSet)
                    .runs(SetStringCommands::set),
            Command.named("setnx")
                    .summary("Sets a key to a string, unless it exists.")
                    .in(CommandFamily.STRING, "1.0.0")
                    .syntax("key:key value")
                    .arity(3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, OW, INSERT)
                    .runs(SetStringCommands::setIfAbsent),
            Command.named("setex")
                    .summary("Sets a key to a string that expires in so many seconds.")
                    .in(CommandFamily.STRING, "2.0.0")
                    .syntax("key:key seconds:int value")
                    .arity(4)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .runs(call -> setExpiring(call, ExpiryForm.EX)),
            Command.named("psetex")
                    .summary("Sets a key to a string that expires in so many milliseconds.")
                    .in(CommandFamily.STRING, "2.6.0")
                    .syntax("key:key milliseconds:int value")
                    .arity(4)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .runs(call -> setExpiring(call, ExpiryForm.PX)),
            Command.named("getset")
                    .summary("Sets a key to a string and returns the one that it had.")
                    .in(CommandFamily.STRING, "1.0.0")
                    .deprecated("6.2.0", "SET GET")
                    .syntax("key:key value")
                    .arity(3)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, ACCESS, UPDATE)
                    .runs(SetStringCommands::getAndSet),
            Command.named("mset")
                    .summary("Sets several keys to strings.")
                    .in(CommandFamily.STRING, "1.0.1")
                    .syntax("key_value(key:key value)...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .keys(KeySpec.at(1, OW, UPDATE).range(-1, 2, 0))
                    .tips("request_policy:multi_shard", "response_policy:all_succeeded")
                    .runs(SetStringCommands::setAll),
            Command.named("msetnx")
                    .summary("Sets several keys to strings, unless any of them exists.")
                    .in(CommandFamily.STRING, "1.0.1")
                    .syntax("key_value(key:key value)...")
                    .arity(-3)
                    .flags(WRITE, DENYOOM)
                    .keys(KeySpec.at(1, OW, INSERT).range(-1, 2, 0))
                    .tips("request_policy:multi_shard", "response_policy:agg_min")
                    .runs(SetStringCommands::setAllIfAbsent),
            Command.named("msetex")
                    .summary("Sets several keys to strings, perhaps on a condition and with an expiry time.")
                    .in(CommandFamily.STRING, "8.4.0")
                    .syntax("numkeys:int data(key:key value)... [condition(NX|XX)] [expiration(" + ExpiryForm.SYNTAX
                            + "|KEEPTTL)]")
                    .arity(-4)
                    .flags(WRITE, DENYOOM)
                    .keys(KeySpec.at(1, OW, UPDATE).counted(2))
                    .tips("request_policy:multi_shard", "response_policy:all_succeeded")
                    .runs(SetStringCommands::setAllWithOptions));

    private SetStringCommands() {}

    private static void set(Call call) {
        SetOptions options = SetOptions.parse(call, 3, true);
        Bytes key = call.argument(1);
        ValueCondition condition = options.condition;
        boolean holds = condition == null
                || condition.holds(call.values().findString(key), call.argument(options.operandIndex));
        if (options.returnsOld) {
            StringCommands.replyWithString(call);
        }
        Entry old = options.needsOldKey() ? call.database().find(key) : null;
        boolean sets = holds && options.allows(old);
        if (sets && (options.expiresAt != Entry.NEVER || condition != null)) {
            storeLiterally(call, key, call.argument(2), options, old);
        } else if (sets) {
            store(call, key, call.argument(2), options.expiryAfter(old));
            if (options.returnsOld) {
                replicateWithoutGet(call);
            }
        }
        if (!options.returnsOld && sets) {
            call.reply().ok();
        } else if (!options.returnsOld) {
            call.reply().nil();
        }
    }

    /** A condition on the value tells something of it, as {@code GET} does. */
    private static List<KeySpec.Use> keyOfSet(Request request) {
        boolean reads =
                request.words().stream().skip(3).anyMatch(word -> word.is("get") || ValueCondition.named(word) != null);
        return List.of(reads ? KeySpec.use(1, RW, ACCESS, UPDATE) : KeySpec.use(1, OW, UPDATE));
    }

    private static void replicateWithoutGet(Call call) {
        Effect effect = call.replicateAs(call.text(0));
        for (int i = 1; i < call.size(); i++) {
            if (i < 3 || !call.is(i, "get")) {
                effect.with(call.argument(i));
            }
        }
    }

    private static void setIfAbsent(Call call) {
        boolean absent = call.database().find(call.argument(1)) == null;
        if (absent) {
            store(call, call.argument(1), call.argument(2), Entry.NEVER);
        }
        call.reply().integer(absent);
    }

    private static void setExpiring(Call call, ExpiryForm form) {
        storeExpiring(call, call.argument(1), call.argument(3), form.readPositive(call, 2));
        call.reply().ok();
    }

    private static void getAndSet(Call call) {
        StringCommands.replyWithString(call);
        store(call, call.argument(1), call.argument(2), Entry.NEVER);
        call.replicateAs("SET").withWords(call.request(), 1);
    }

    private static void setAll(Call call) {
        requirePairs(call);
        storePairs(call);
        call.reply().ok();
    }

    private static void setAllIfAbsent(Call call) {
        requirePairs(call);
        for (int i = 1; i < call.size(); i += 2) {
            if (call.database().find(call.argument(i)) != null) {
                call.reply().integer(0);
                return;
            }
        }
        storePairs(call);
        call.reply().integer(1);
    }

    private static void setAllWithOptions(Call call) {
        long end = 2 + 2 * call.integer(1, 1, Integer.MAX_VALUE, "invalid numkeys value");
        CommandException.refuseIf(end > call.size(), "wrong number of key-value pairs");
        SetOptions options = SetOptions.parse(call, (int) end, false);
        boolean sets = true;
        for (int i = 2; sets && i < end; i += 2) {
            sets = options.allows(call.database().find(call.argument(i)));
            call.keyspace().end();
        }
        for (int i = 2; sets && i < end; i += 2) {
            storeLiterally(
                    call,
                    call.argument(i),
                    call.argument(i + 1),
                    options,
                    call.database().find(call.argument(i)));
            call.keyspace().end();
        }
        call.reply().integer(sets);
    }

    private static void requirePairs(Call call) {
        if (call.size() % 2 == 0) {
            throw CommandException.wrongArity(call.command().name());
        }
    }

    private static void storePairs(Call call) {
        for (int i = 1; i < call.size(); i += 2) {
            store(call, call.keyOfMany(i, 2), call.argument(i + 1), Entry.NEVER);
            call.keyspace().end();
        }
    }

    /** Replicates the outcome as a plain {@code SET}, which every version knows. */
    private static void storeLiterally(Call call, Bytes key, Bytes value, SetOptions options, @Nullable Entry old) {
        if (options.expiresAt != Entry.NEVER) {
            storeExpiring(call, key, value, options.expiresAt);
            return;
        }
        store(call, key, value, options.expiryAfter(old));
        Effect effect = call.replicateAs("SET").with(key).with(value);
        if (options.keepsExpiry) {
            effect.with("KEEPTTL");
        }
    }

    private static void storeExpiring(Call call, Bytes key, Bytes value, long expiresAt) {
        store(call, key, value, expiresAt);
        call.notify(EventClass.GENERIC, "expire", key);
        call.replicateAs("SET").with(key).with(value).with("PXAT").with(expiresAt);
    }

    private static void store(Call call, Bytes key, Bytes value, long expiresAt) {
        call.database().putString(key, value, expiresAt);
        call.notify(EventClass.STRING, "set", key);
    }
}
