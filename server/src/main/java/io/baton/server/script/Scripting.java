package io.baton.server.script;

import io.baton.platform.EventLoop;
import io.baton.server.client.Outbox;
import io.baton.server.command.Call;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.command.ScriptSupervisor;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.observe.Info;
import io.baton.server.process.Shutdown;
import io.baton.store.keyspace.Keyspace;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Wires scripts and functions into a data server. */
public final class Scripting implements ScriptSupervisor {
    public static final List<Option<?>> OPTIONS =
            List.of(ScriptOptions.BUSY_REPLY_THRESHOLD, ScriptOptions.MEMORY_LIMIT);

    private final Dispatcher dispatcher;
    private final Turns turns;
    private final ScriptCache cache;
    private final Libraries libraries;
    private final ScriptCommands scriptCommands;
    private final FunctionCommands functionCommands;

    public Scripting(
            Config config,
            EventLoop loop,
            Dispatcher dispatcher,
            Keyspace keyspace,
            Outbox outbox,
            BooleanSupplier compressesDumps) {
        this.dispatcher = dispatcher;
        turns = new Turns(loop, dispatcher, outbox);
        var runner = new Runner(config, dispatcher, turns);
        var interpreters = new Interpreters(config, new RedisApi(runner, new CommandCalls(dispatcher, outbox.pool())));
        cache = new ScriptCache(interpreters);
        var compiler = new LibraryCompiler(interpreters, turns);
        libraries = new Libraries(keyspace, compiler);
        scriptCommands = new ScriptCommands(cache, runner);
        functionCommands = new FunctionCommands(libraries, runner, compressesDumps);
        dispatcher.add(Gate.Stage.BUSY, runner);
        loop.resources().add(() -> {
            runner.abortAnyRun();
            turns.end();
            cache.flush();
            compiler.reset();
        });
    }

    public void plugInto(Info info, Shutdown shutdown) {
        dispatcher.superviseWith(this);
        dispatcher.table().add(scriptCommands.commands());
        dispatcher.table().add(functionCommands.commands());
        info.add(Info.Section.MEMORY, this::addMemory);
        shutdown.hurryWhile(dispatcher::isSuspended);
        shutdown.finishWith(flags -> {
            turns.abandon();
            return true;
        });
    }

    @Override
    public void classify(Call call) {
        if (dispatcher.isSuspended()) {
            // The call will be refused, and finding its flags may need the fiber, which is taken.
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
    public void carry(Call call, Runnable execution) {
        turns.carry(call, execution);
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
