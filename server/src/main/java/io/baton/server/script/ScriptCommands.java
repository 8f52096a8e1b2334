package io.baton.server.script;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_MANDATORY_KEYS;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.SKIP_MONITOR;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.KeySpec;
import java.util.List;
import java.util.Set;

/** Runs {@code EVAL} and the subcommands of {@code SCRIPT}. */
final class ScriptCommands {
    private static final String NOT_AN_INTEGER = "value is not an integer or out of range";
    private static final String NO_SCRIPT = "NOSCRIPT No matching script. Please use EVAL.";
    private static final int SHA_LENGTH = 40;

    private final ScriptCache cache;
    private final LuaRunner runner;

    ScriptCommands(ScriptCache cache, LuaRunner runner) {
        this.cache = cache;
        this.runner = runner;
    }

    List<Command> commands() {
        return List.of(
                Command.named("eval")
                        .summary("Runs a Lua script.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .syntax("script numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS, MAY_REPLICATE)
                        .keys(KeySpec.at(2, RW, ACCESS, UPDATE).counted())
                        .runs(this::eval),
                Command.named("eval_ro")
                        .summary("Runs a Lua script that may not write.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("script numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(READONLY, NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS)
                        .keys(KeySpec.at(2, RO, ACCESS).counted())
                        .runs(this::eval),
                Command.named("evalsha")
                        .summary("Runs a cached script, named by its SHA-1.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .syntax("sha1 numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS, MAY_REPLICATE)
                        .keys(KeySpec.at(2, RW, ACCESS, UPDATE).counted())
                        .runs(this::evalSha),
                Command.named("evalsha_ro")
                        .summary("Runs a cached script that may not write.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("sha1 numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(READONLY, NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS)
                        .keys(KeySpec.at(2, RO, ACCESS).counted())
                        .runs(this::evalSha),
                Command.named("script")
                        .summary("Looks after the cached scripts and the running one.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .arity(-2)
                        .container(),
                Command.named("script|load")
                        .summary("Caches a script without running it, and returns its SHA-1.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .syntax("script")
                        .arity(3)
                        .flags(NOSCRIPT, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(this::load),
                Command.named("script|exists")
                        .summary("Tells which of these scripts are cached.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .syntax("sha1...")
                        .arity(-3)
                        .flags(NOSCRIPT)
                        .tips("request_policy:all_shards", "response_policy:agg_logical_and")
                        .runs(this::exists),
                Command.named("script|show")
                        .summary("Returns the source of a cached script.")
                        .in(CommandFamily.SCRIPTING, "8.0.0")
                        .syntax("sha1")
                        .arity(3)
                        .flags(NOSCRIPT, STALE)
                        .runs(this::show),
                Command.named("script|flush")
                        .summary("Forgets all cached scripts.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .syntax("[async(ASYNC|SYNC)]")
                        .arity(-2)
                        .flags(NOSCRIPT)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(this::flush),
                Command.named("script|kill")
                        .summary("Stops a slow script that has not written.")
                        .in(CommandFamily.SCRIPTING, "2.6.0")
                        .arity(2)
                        .flags(NOSCRIPT, ALLOW_BUSY)
                        .tips("request_policy:all_shards", "response_policy:one_succeeded")
                        .runs(call -> runner.kill(call, false)),
                Command.named("script|debug")
                        .summary("Accepts NO only: there is no Lua debugger.")
                        .in(CommandFamily.SCRIPTING, "3.2.0")
                        .syntax("mode(YES|SYNC|NO)")
                        .arity(3)
                        .flags(NOSCRIPT)
                        .runs(ScriptCommands::debug),
                Command.named("script|help")
                        .summary("Describes the subcommands.")
                        .in(CommandFamily.SCRIPTING, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    /** For a call of any form of {@code EVAL}. */
    void classify(Call call) {
        boolean bySha = call.command().name().startsWith("evalsha");
        ScriptCache.Script script = bySha ? cache.withSha(call.argument(1)) : cache.withSource(call.argument(1));
        call.set(CommandFlag.SUSPENDABLE, script == null || script.mayRunLong());
        try {
            Set<ScriptFlag> flags = script != null
                    ? script.program().flags()
                    : bySha ? null : ScriptCache.declaredFlags(call.argument(1));
            if (flags != null) {
                ScriptFlag.apply(flags, call);
            } else if (script != null || !bySha) {
                call.set(CommandFlag.STALE, false);
            }
        } catch (CommandException badShebang) {
            // The call keeps its command's flags, and meets the same error when it runs.
        }
    }

    private void eval(Call call) {
        int keyCount = LuaRunner.keyCount(call, NOT_AN_INTEGER);
        CompiledScript program = cache.load(call.argument(1)).program();
        runner.run(call, cache.interpreter(), program, keyCount);
    }

    private void evalSha(Call call) {
        if (call.argument(1).length() != SHA_LENGTH) {
            throw new CommandException(NO_SCRIPT);
        }
        int keyCount = LuaRunner.keyCount(call, NOT_AN_INTEGER);
        ScriptCache.Script script = cache.withSha(call.argument(1));
        if (script == null) {
            throw new CommandException(NO_SCRIPT);
        }
        runner.run(call, cache.interpreter(), script.program(), keyCount);
    }

    private void load(Call call) {
        call.reply().bulk(cache.load(call.argument(2)).program().name());
    }

    private void show(Call call) {
        ScriptCache.Script script = cache.withSha(call.argument(2));
        if (script == null) {
            throw new CommandException("NOSCRIPT No matching script.");
        }
        call.reply().bulk(script.source());
    }

    private void exists(Call call) {
        call.reply().array(call.size() - 2);
        for (int i = 2; i < call.size(); i++) {
            call.reply().integer(cache.withSha(call.argument(i)) != null);
        }
    }

    private void flush(Call call) {
        if (call.size() > 3 || (call.size() == 3 && !call.is(2, "sync") && !call.is(2, "async"))) {
            throw CommandException.error("SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        cache.flush();
        call.reply().ok();
    }

    private static void debug(Call call) {
        if (call.is(2, "yes") || call.is(2, "sync")) {
            throw CommandException.error("Baton has no Lua debugger");
        }
        if (!call.is(2, "no")) {
            throw CommandException.error("Use SCRIPT DEBUG YES/SYNC/NO");
        }
        call.reply().ok();
    }
}
