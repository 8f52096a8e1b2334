package io.baton.server.script;

import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CallInterceptor;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.DebugCommand;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.server.persistence.PersistenceOptions;
import java.util.List;

/** Runs Lua scripts and functions, on a second stack so that a slow one can be killed. */
public final class ScriptingFeature implements Feature, CallInterceptor {
    public static final List<Option<?>> OPTIONS =
            List.of(ScriptOptions.BUSY_REPLY_THRESHOLD, ScriptOptions.MEMORY_LIMIT);

    private final ScriptContext context;
    private final LuaMemoryLimit memoryLimit;
    private final LuaRunner runner;
    private final RedisCalls calls;
    private final ScriptTurns turns;
    private final ScriptCache cache;
    private final FunctionLibraries libraries;
    private final ScriptCommands scriptCommands;
    private final FunctionCommands functionCommands;

    public ScriptingFeature(Config config, Platform platform, ScriptContext context, MemoryLedger ledger) {
        memoryLimit = new LuaMemoryLimit(config, ledger);
        EventLoop loop = platform.loop();
        this.context = context;
        turns = new ScriptTurns(
                loop, platform.workers().newFiber("baton-script"), context.runner(), context.stack(), context.outbox());
        runner = new LuaRunner(config, context.gates(), turns, loop, memoryLimit);
        calls = new RedisCalls(context, memoryLimit);
        var interpreters = new InterpreterFactory(
                memoryLimit, new RedisApi(runner, calls, context.calls().compatibility(), loop));
        cache = new ScriptCache(interpreters);
        var compiler = new LibraryCompiler(interpreters, turns, loop);
        libraries = new FunctionLibraries(context.calls().keyspace(), compiler);
        scriptCommands = new ScriptCommands(cache, runner);
        functionCommands = new FunctionCommands(libraries, runner, () -> config.get(PersistenceOptions.COMPRESSION));

        loop.resources().add(() -> {
            runner.abortAnyRun();
            turns.end();
            cache.flush();
            compiler.reset();
        });
    }

    /**
     * It is listed after transactions, which queue a script before it can run. It is listed before the dump and the
     * append-only file, so that a script is abandoned only once they have agreed to the shutdown.
     */
    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.STATS, fields -> fields.add("evicted_scripts", cache.evictedCount()));
        node.onResetStatistics(cache::resetStatistics);
        node.addCommands(scriptCommands.commands());
        node.addCommands(functionCommands.commands());
        node.addDebugAction(
                "SET-DISABLE-DENY-SCRIPTS <0|1>",
                "Whether scripts may run the commands that are not meant for them.",
                call -> calls.allowAnyCommand(DebugCommand.isOn(call)));
        node.addInterceptor(this);
        memoryLimit.install(node, () -> cache.interpreterBytes() + libraries.interpreterBytes());
        node.addGate(Gate.Stage.BUSY, runner);
        node.addInfo(Info.Section.MEMORY, this::addMemory);

        node.atShutdown(flags -> {
            turns.abandon();
            return true;
        });
    }

    /** The name in a library's first line. Throws a {@link CommandException} if there is none. */
    public static String nameOfLibrary(Bytes source) {
        return LibraryCompiler.nameOf(source);
    }

    @Override
    public void classify(Call call) {
        // While a script is suspended the call will be refused, and finding its flags may need the fiber, which is
        // taken.
        if (call.command().docs().group() != CommandFamily.SCRIPTING
                || context.stack().isSuspended()) {
            return;
        }
        String name = call.command().name();
        if (name.startsWith("eval")) {
            scriptCommands.classify(call);
        } else if (name.startsWith("fcall")) {
            functionCommands.classify(call);
        }
    }

    @Override
    public boolean takeOver(Call call) {
        boolean mayRunLong = call.has(CommandFlag.SUSPENDABLE);
        if (mayRunLong) {
            turns.run(call);
        }
        return mayRunLong;
    }

    private void addMemory(Info.Fields fields) {
        long libraryBytes = libraries.all().stream()
                .mapToLong(library -> library.source().length())
                .sum();
        fields.addBytes("used_memory_lua", cache.interpreterBytes())
                .add("used_memory_vm_eval", cache.interpreterBytes())
                .add("used_memory_scripts_eval", cache.sourceBytes())
                .add("number_of_cached_scripts", cache.size())
                .add("number_of_functions", libraries.functionCount())
                .add("number_of_libraries", libraries.all().size())
                .add("used_memory_vm_functions", libraries.interpreterBytes())
                .addBytes("used_memory_vm_total", cache.interpreterBytes() + libraries.interpreterBytes())
                .add("used_memory_functions", libraryBytes)
                .addBytes("used_memory_scripts", cache.sourceBytes() + libraryBytes);
    }
}
