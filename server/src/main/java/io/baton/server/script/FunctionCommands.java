package io.baton.server.script;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_MANDATORY_KEYS;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.SKIP_MONITOR;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Glob;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.KeySpec;
import io.baton.store.rdb.DumpPayload;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Runs {@code FCALL} and the subcommands of {@code FUNCTION}. */
final class FunctionCommands {
    private final FunctionLibraries libraries;
    private final LuaRunner runner;
    private final BooleanSupplier compressesDumps;

    FunctionCommands(FunctionLibraries libraries, LuaRunner runner, BooleanSupplier compressesDumps) {
        this.libraries = libraries;
        this.runner = runner;
        this.compressesDumps = compressesDumps;
    }

    List<Command> commands() {
        return List.of(
                Command.named("fcall")
                        .summary("Calls a function of a loaded library.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("function numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS, MAY_REPLICATE)
                        .keys(KeySpec.at(2, RW, ACCESS, UPDATE).counted())
                        .runs(this::call),
                Command.named("fcall_ro")
                        .summary("Calls a function that declares no writes.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("function numkeys:int [key:key...] [arg...]")
                        .arity(-3)
                        .flags(READONLY, NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS)
                        .keys(KeySpec.at(2, RO, ACCESS).counted())
                        .runs(this::call),
                Command.named("function")
                        .summary("Looks after the function libraries and the running function.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .arity(-2)
                        .container(),
                Command.named("function|load")
                        .summary("Adds a library, or replaces one, and returns its name.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("[REPLACE] function-code")
                        .arity(-3)
                        .flags(WRITE, DENYOOM, NOSCRIPT)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(this::load),
                Command.named("function|delete")
                        .summary("Removes a library with its functions.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("library-name")
                        .arity(3)
                        .flags(WRITE, NOSCRIPT)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(this::delete),
                Command.named("function|flush")
                        .summary("Removes all libraries.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("[async(ASYNC|SYNC)]")
                        .arity(-2)
                        .flags(WRITE, NOSCRIPT)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(this::flush),
                Command.named("function|list")
                        .summary("Describes the libraries and their functions.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("[LIBRARYNAME=library-name-pattern] [WITHCODE]")
                        .arity(-2)
                        .flags(NOSCRIPT)
                        .tips("nondeterministic_output_order")
                        .runs(this::list),
                Command.named("function|stats")
                        .summary("Describes the running function, and counts the libraries.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .arity(2)
                        .flags(NOSCRIPT, ALLOW_BUSY)
                        .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                        .runs(this::stats),
                Command.named("function|dump")
                        .summary("Returns all libraries as one payload.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .arity(2)
                        .flags(NOSCRIPT)
                        .runs(this::dump),
                Command.named("function|restore")
                        .summary("Adds the libraries in a payload, all or none.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .syntax("serialized-value [policy(FLUSH|APPEND|REPLACE)]")
                        .arity(-3)
                        .flags(WRITE, DENYOOM, NOSCRIPT)
                        .tips("request_policy:all_shards", "response_policy:all_succeeded")
                        .runs(this::restore),
                Command.named("function|kill")
                        .summary("Stops a slow function that has not written.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .arity(2)
                        .flags(NOSCRIPT, ALLOW_BUSY)
                        .tips("request_policy:all_shards", "response_policy:one_succeeded")
                        .runs(call -> runner.kill(call, true)),
                Command.named("function|help")
                        .summary("Describes the subcommands.")
                        .in(CommandFamily.SCRIPTING, "7.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    /** For a call of either form of {@code FCALL}. */
    void classify(Call call) {
        call.set(CommandFlag.SUSPENDABLE, true);
        CompiledScript function = libraries.function(call.argument(1));
        if (function != null) {
            ScriptFlag.apply(requireNonNull(function.flags()), call);
        }
    }

    private void call(Call call) {
        CompiledScript function = libraries.function(call.argument(1));
        if (function == null) {
            throw CommandException.error("Function not found");
        }
        runner.run(call, libraries.interpreter(), function, LuaRunner.keyCount(call, "Bad number of keys provided"));
    }

    private void load(Call call) {
        for (int i = 2; i < call.size() - 1; i++) {
            if (!call.is(i, "replace")) {
                throw CommandException.error("Unknown option given: " + call.text(i));
            }
        }
        Bytes source = call.argument(call.size() - 1);
        FunctionLibraries.Policy policy =
                call.size() > 3 ? FunctionLibraries.Policy.REPLACE : FunctionLibraries.Policy.APPEND;
        libraries.add(
                List.of(source),
                policy,
                !call.client().is(ClientFlag.REPLAYS),
                name -> "Library '" + name + "' already exists");
        call.reply().bulk(LibraryCompiler.nameOf(source));
    }

    private void delete(Call call) {
        if (!libraries.delete(call.text(2))) {
            throw CommandException.error("Library not found");
        }
        call.reply().ok();
    }

    private void flush(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        if (call.size() == 3 && !call.is(2, "sync") && !call.is(2, "async")) {
            throw CommandException.error("FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        libraries.flush();
        call.reply().ok();
    }

    private void list(Call call) {
        boolean withCode = false;
        String pattern = null;
        for (int i = 2; i < call.size(); i++) {
            if (!withCode && call.is(i, "withcode")) {
                withCode = true;
            } else if (pattern != null || !call.is(i, "libraryname")) {
                throw CommandException.error("Unknown argument " + call.text(i));
            } else if (++i < call.size()) {
                pattern = call.text(i);
            } else {
                throw CommandException.error("library name argument was not given");
            }
        }
        String glob = pattern == null ? "*" : pattern;
        List<FunctionLibrary> listed = libraries.all().stream()
                .filter(library -> Glob.matchesIgnoringCase(glob, library.name()))
                .toList();
        call.reply().array(listed.size());
        for (FunctionLibrary library : listed) {
            describe(library, withCode, call.reply());
        }
    }

    private static void describe(FunctionLibrary library, boolean withCode, RespWriter reply) {
        reply.map(withCode ? 4 : 3)
                .bulk("library_name")
                .bulk(library.name())
                .bulk("engine")
                .bulk("LUA");
        reply.bulk("functions").array(library.functions().size());
        for (FunctionLibrary.Member function : library.functions()) {
            Set<ScriptFlag> flags = requireNonNull(function.program().flags());
            reply.map(3).bulk("name").bulk(function.program().name());
            reply.bulk("description")
                    .bulkOrNil(function.description() == null ? null : Bytes.of(function.description()));
            reply.bulk("flags").set(flags.size());
            flags.forEach(flag -> reply.status(flag.word()));
        }
        if (withCode) {
            reply.bulk("library_code").bulk(library.source());
        }
    }

    private void stats(Call call) {
        ScriptRun run = runner.current();
        if (run != null && !run.program.isFunction()) {
            throw new CommandException(run.busyError());
        }
        RespWriter reply = call.reply().map(2).bulk("running_script");
        if (run == null) {
            reply.nil();
        } else {
            reply.map(3).bulk("name").bulk(run.program.name());
            reply.bulk("command").request(run.call.request());
            reply.bulk("duration_ms").integer(run.elapsedMillis());
        }
        reply.bulk("engines").map(1).bulk("LUA").map(2);
        reply.bulk("libraries_count").integer(libraries.all().size());
        reply.bulk("functions_count").integer(libraries.functionCount());
    }

    private void dump(Call call) {
        call.reply().bulk(new DumpPayload().ofLibraries(call.keyspace().libraries(), compressesDumps.getAsBoolean()));
    }

    private void restore(Call call) {
        if (call.size() > 4) {
            throw CommandException.badSubcommand(call);
        }
        FunctionLibraries.Policy policy = call.size() == 3
                ? FunctionLibraries.Policy.APPEND
                : Arrays.stream(FunctionLibraries.Policy.values())
                        .filter(known -> call.is(3, known.name()))
                        .findAny()
                        .orElseThrow(() -> CommandException.error(
                                "Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE."));
        List<Bytes> sources = sourcesIn(call.argument(2));
        libraries.add(
                sources, policy, !call.client().is(ClientFlag.REPLAYS), name -> "Library " + name + " already exists");
        if (!DumpPayload.isPlain(call.argument(2))) {
            // Other servers refuse a payload of a version that they do not know.
            call.replicateAs("FUNCTION")
                    .with("RESTORE")
                    .with(new DumpPayload().ofLibraries(sources, compressesDumps.getAsBoolean()))
                    .withWords(call.request(), 3);
        }
        call.reply().ok();
    }

    private static List<Bytes> sourcesIn(Bytes payload) {
        if (!DumpPayload.isIntact(payload)) {
            throw CommandException.error("DUMP payload version or checksum are wrong");
        }
        try {
            List<Bytes> sources = DumpPayload.readLibraries(payload);
            if (sources == null) {
                throw CommandException.error("given type is not a function");
            }
            return sources;
        } catch (IOException malformed) {
            throw CommandException.error("Failed loading library payload");
        }
    }
}
