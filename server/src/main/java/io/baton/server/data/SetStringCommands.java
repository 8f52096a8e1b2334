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

/** The commands that replace whole strings. */
final class SetStringCommands {
    static final List<Command> ALL = List.of(
            Command.named("set")
                    .summary("Sets a key to a string, perhaps on a condition and with an expiry time.")
                    .in(CommandFamily.STRING, "1.0.0")
                    .syntax(
                            "key:key value [condition(NX|XX)] [GET] [expiration(EX=seconds:int|PX=milliseconds:int|EXAT=unix-time-seconds:time|PXAT=unix-time-milliseconds:time|KEEPTTL)]")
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
                    .runs(SetStringCommands::setAllIfAbsent));

    private SetStringCommands() {}

    private static void set(Call call) {
        boolean onlyNew = false;
        boolean onlyExisting = false;
        boolean returnsOld = false;
        boolean keepsExpiry = false;
        ExpiryForm form = null;
        int timeIndex = 0;
        int at = 3;
        while (at < call.size()) {
            ExpiryForm named = ExpiryForm.named(call.argument(at));
            if (named != null && (form == null || form == named) && !keepsExpiry && at + 1 < call.size()) {
                form = named;
                timeIndex = ++at;
            } else if (call.is(at, "nx") && !onlyExisting) {
                onlyNew = true;
            } else if (call.is(at, "xx") && !onlyNew) {
                onlyExisting = true;
            } else if (call.is(at, "get")) {
                returnsOld = true;
            } else if (call.is(at, "keepttl") && form == null) {
                keepsExpiry = true;
            } else {
                throw CommandException.syntax();
            }
            at++;
        }
        long expiresAt = form == null ? Entry.NEVER : form.readPositive(call, timeIndex);
        if (returnsOld) {
            StringCommands.replyWithString(call);
        }
        Entry old = onlyNew || onlyExisting || keepsExpiry ? call.database().find(call.argument(1)) : null;
        boolean sets = old == null ? !onlyExisting : !onlyNew;
        if (sets && form != null) {
            storeExpiring(call, call.argument(2), expiresAt);
        } else if (sets) {
            store(call, call.argument(1), call.argument(2), keepsExpiry && old != null ? old.expiresAt() : Entry.NEVER);
        }
        if (sets && form == null && returnsOld) {
            replicateWithoutGet(call);
        } else if (!returnsOld && sets) {
            call.reply().ok();
        } else if (!returnsOld) {
            call.reply().nil();
        }
    }

    private static List<KeySpec.Use> keyOfSet(Request request) {
        boolean returnsOld = request.words().stream().skip(3).anyMatch(word -> word.is("get"));
        return List.of(returnsOld ? KeySpec.use(1, RW, ACCESS, UPDATE) : KeySpec.use(1, OW, UPDATE));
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
        storeExpiring(call, call.argument(3), form.readPositive(call, 2));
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

    private static void storeExpiring(Call call, Bytes value, long expiresAt) {
        Bytes key = call.argument(1);
        store(call, key, value, expiresAt);
        call.notify(EventClass.GENERIC, "expire", key);
        call.replicateAs("SET").with(key).with(value).with("PXAT").with(expiresAt);
    }

    private static void store(Call call, Bytes key, Bytes value, long expiresAt) {
        call.database().putString(key, value, expiresAt);
        call.notify(EventClass.STRING, "set", key);
    }
}
