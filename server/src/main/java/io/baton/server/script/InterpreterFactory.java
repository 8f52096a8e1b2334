package io.baton.server.script;

import io.baton.server.command.CommandException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes interpreters, for scripts and for functions. Until then, no part of Lua is loaded. */
final class InterpreterFactory {
    private static final Logger LOG = LoggerFactory.getLogger(InterpreterFactory.class);

    private final RandomNumbers random = new RandomNumbers();
    private final RedisApi api;
    private final LongSupplier memoryLimit;

    InterpreterFactory(LongSupplier memoryLimit, RedisApi api) {
        this.api = api;
        this.memoryLimit = memoryLimit;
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
            api.exportBasicsTo(redis);
            redis.function("register_function", register);
        });
    }

    long memoryLimit() {
        return memoryLimit.getAsLong();
    }

    private Interpreter create(Consumer<LibraryTable> runningApi, Consumer<LibraryTable> loadingApi) {
        try {
            return new Interpreter(api.librariesWith(runningApi), loadingApi, random, memoryLimit);
        } catch (LinkageError unavailable) {
            LOG.error(
                    "Lua's native library cannot be loaded. It needs a supported platform, and a java.io.tmpdir that can be written to and executed from.",
                    unavailable);
            throw CommandException.error("Lua is not available on this server; see its log");
        }
    }
}
