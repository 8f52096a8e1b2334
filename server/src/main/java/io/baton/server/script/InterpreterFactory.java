package io.baton.server.script;

import io.baton.server.command.CommandException;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes interpreters, for scripts and for functions. Until then, no part of Lua is loaded. */
final class InterpreterFactory {
    private static final Logger LOG = LoggerFactory.getLogger(InterpreterFactory.class);

    private final RandomNumbers random = new RandomNumbers();
    private final RedisApi api;
    private final Setting<Long> memoryLimit;

    InterpreterFactory(Config config, RedisApi api) {
        this.api = api;
        memoryLimit = config.setting(ScriptOptions.MEMORY_LIMIT);
    }

    Interpreter forScripts() {
        return create(
                redis -> {
                    api.exportTo(redis);
                    RedisApi.exportLegacyTo(redis);
                },
                redis -> {});
    }

    Interpreter forFunctions(LuaFunction register) {
        return create(api::exportTo, redis -> {
            RedisApi.exportBasicsTo(redis);
            redis.function("register_function", register);
        });
    }

    long memoryLimit() {
        return memoryLimit.get();
    }

    private Interpreter create(Consumer<LibraryTable> runningApi, Consumer<LibraryTable> loadingApi) {
        try {
            return new Interpreter(runningApi, loadingApi, random, memoryLimit::get);
        } catch (LinkageError unavailable) {
            LOG.error(
                    "Lua's native library cannot be loaded. It needs a supported platform, and a java.io.tmpdir that can be written to and executed from.",
                    unavailable);
            throw CommandException.error("Lua is not available on this server; see its log");
        }
    }
}
