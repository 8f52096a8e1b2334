package io.baton.server.script;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import party.iroiro.luajava.Lua;
import party.iroiro.luajava.lua51.Lua51;
import party.iroiro.luajava.lua51.Lua51Consts;
import party.iroiro.luajava.lua51.Lua51Natives;

/** One sandboxed Lua state. Making the first one loads the native library. */
final class Interpreter {
    private static final Logger LOG = LoggerFactory.getLogger(Interpreter.class);
    private static final long MAX_IDLE_GARBAGE_BYTES = 16 << 20;
    private static final String OUT_OF_MEMORY = "ERR Script used more memory than lua-memory-limit allows";

    /** The ways to run code; each is a function of the sandbox. */
    enum Entrance {
        SCRIPT("runScript"),
        FUNCTION("runFunction"),
        LIBRARY("runLibrary");

        private final String function;

        Entrance(String function) {
            this.function = function;
        }
    }

    /** Why code failed: an error reply, the script's position or nothing, and whether the statistics have it. */
    record Failure(String error, String position, boolean isCounted) {}

    private final Lua51 state = LuaLibrary.newState();
    private final Lua51Natives lua = (Lua51Natives) state.getLuaNatives();
    private final long spare = state.newThread().getPointer();
    private final LuaStack stack = new LuaStack(lua, state.getPointer(), spare);
    private final Map<Entrance, Integer> entrances = new EnumMap<>(Entrance.class);
    private final LongSupplier memoryLimit;
    private long survivingBytes;
    private final int position;
    private final int compiler;
    private final int unhook;
    private @Nullable Watchdog watchdog;

    /** The two APIs are the node's tables for running code, and what {@code redis} is to a library that is loading. */
    Interpreter(
            Map<String, Consumer<LibraryTable>> api,
            Consumer<LibraryTable> loadingApi,
            RandomNumbers random,
            LongSupplier memoryLimit) {
        this.memoryLimit = memoryLimit;

        lua.luaL_openlibs(state.getPointer());
        stack.truncate(0);
        boolean compiled = stack.pushCompiled(sandboxSource(), "=sandbox");
        stack.pushTable(0, 0);
        Map<String, Consumer<LibraryTable>> libraries = new HashMap<>(api);
        libraries.put("math", random::exportTo);
        libraries.put("bit", BitLibrary::exportTo);
        libraries.put("struct", StructLibrary::exportTo);
        libraries.put("cmsgpack", exports -> MessagePackLibrary.exportTo(exports, memoryLimit));
        libraries.put("cjson", exports -> new JsonLibrary(this::pushLibrary, memoryLimit).exportTo(exports));
        libraries.forEach((name, library) -> {
            pushLibrary(stack, library);
            stack.setField(name);
        });
        pushLibrary(stack, loadingApi);
        push(stack, this::checkpoint);
        push(stack, this::checkMemory);
        if (!compiled || !stack.call(4, 1)) {
            throw new IllegalStateException("the sandbox failed: " + stack.text(1));
        }
        for (Entrance entrance : Entrance.values()) {
            entrances.put(entrance, keepField(entrance.function));
        }
        position = keepField("position");
        compiler = keepField("compile");
        unhook = keepField("unhook");
        stack.truncate(0);
    }

    /** Returns a reference to the compiled code, or throws with the compiler's message after the prefix. */
    int compile(Bytes source, String name, String errorPrefix) {
        stack.truncate(0);
        stack.pushKept(compiler);
        stack.push(source);
        stack.push(name);
        if (!stack.call(2, 2) || !stack.bool(1)) {
            throw CommandException.error(errorPrefix + stack.text(-1));
        }
        stack.pop(1);
        return stack.keep();
    }

    void forget(int reference) {
        stack.forget(reference);
    }

    /**
     * Runs code with lists of strings as its arguments. If it succeeds, the consumer finds the result on top of the
     * stack, and null is returned.
     */
    @Nullable
    Failure run(Entrance entrance, int code, List<List<Bytes>> arguments, Watchdog guard, Consumer<LuaStack> onResult) {
        stack.truncate(0);
        stack.pushKept(requireNonNull(entrances.get(entrance)));
        stack.pushKept(code);
        arguments.forEach(this::pushList);
        watchdog = guard;
        boolean returned = stack.call(1 + arguments.size(), 2);
        watchdog = null;
        try {
            stack.pushKept(unhook);
            stack.call(0, 0);
            if (!returned || !stack.bool(1)) {
                return readFailure();
            }
            onResult.accept(stack);
            return null;
        } finally {
            stack.truncate(0);
            // Lua collects only while it runs, so what a large script leaves behind would stay.
            if (usedBytes() > Math.min(memoryLimit.getAsLong(), 2 * survivingBytes + MAX_IDLE_GARBAGE_BYTES)) {
                collect();
                survivingBytes = usedBytes();
            }
        }
    }

    long usedBytes() {
        return 1024L * lua.lua_gc(spare, Lua51Consts.LUA_GCCOUNT, 0);
    }

    void close() {
        state.close();
    }

    private void collect() {
        lua.lua_gc(spare, Lua51Consts.LUA_GCCOLLECT, 0);
    }

    private Failure readFailure() {
        int description = stack.size();
        if (stack.type(description) != LuaType.TABLE) {
            // Lua ran out of memory or of stack before it could describe the error.
            return new Failure(
                    "ERR " + (stack.isText(description) ? stack.text(description) : "execution failure"), "", false);
        }
        for (int field = 1; field <= 4; field++) {
            stack.pushElement(description, field);
        }
        return new Failure(
                stack.isText(-4) ? stack.text(-4) : "ERR unknown error",
                stack.isText(-3) && stack.isText(-2) ? stack.text(-3) + ":" + stack.text(-2) : "",
                stack.bool(-1));
    }

    private int checkpoint(LuaStack caller) {
        // A table grows without waking the collector.
        if (usedBytes() > memoryLimit.getAsLong()) {
            collect();
        }
        return pushVerdict(caller, watchdog == null ? null : watchdog.checkpoint());
    }

    private int checkMemory(LuaStack caller) {
        if (watchdog == null || usedBytes() <= memoryLimit.getAsLong()) {
            return 0;
        }
        watchdog.abort(OUT_OF_MEMORY);
        // On the spare thread there is Java below, which an error must not jump over.
        return pushVerdict(caller, caller.isSpare() ? null : OUT_OF_MEMORY);
    }

    private static int pushVerdict(LuaStack caller, @Nullable String error) {
        if (error == null) {
            return 0;
        }
        caller.push(error);
        return 1;
    }

    private void pushList(List<Bytes> strings) {
        stack.pushTable(strings.size(), 0);
        for (int i = 0; i < strings.size(); i++) {
            stack.push(strings.get(i));
            stack.setElement(i + 1);
        }
    }

    private int keepField(String name) {
        stack.pushField(1, name);
        return stack.keep();
    }

    private void pushLibrary(LuaStack target, Consumer<LibraryTable> library) {
        target.pushTable(0, 0);
        library.accept(new LibraryTable() {
            @Override
            public void function(String name, LuaFunction function) {
                value(name, ignored -> push(target, function));
            }

            @Override
            public void value(String name, Consumer<LuaStack> pusher) {
                pusher.accept(target);
                target.setField(name);
            }
        });
    }

    private void push(LuaStack target, LuaFunction function) {
        target.pushFunction(caller -> serve(caller, function));
    }

    /** Returns the number of results, or -1 to raise the value on top. No Java exception may reach a script. */
    private int serve(Lua caller, LuaFunction function) {
        LuaStack frame = stack.of(caller.getPointer());
        try {
            return function.call(frame);
        } catch (LuaError error) {
            raise(frame, error);
        } catch (OutOfMemoryError | StackOverflowError exhausted) {
            raise(frame, LuaError.of("not enough memory"));
        } catch (RuntimeException failure) {
            LOG.error("Unexpected failure in a function that a script called", failure);
            raise(frame, LuaError.of("internal error; see the server's log"));
        } finally {
            if (caller != state && !frame.isSpare()) {
                // The binding would remember every coroutine that has called Java, for ever.
                caller.close();
            }
        }
        return -1;
    }

    private void raise(LuaStack frame, LuaError error) {
        if (error.form() == LuaError.Form.PUSHED) {
            return;
        }
        frame.truncate(0);
        if (error.form() == LuaError.Form.REPLY) {
            frame.pushRecord("err", Bytes.of(error.text()));
        } else {
            frame.pushKept(position);

            frame.push((frame.call(0, 1) ? frame.text(-1) : "") + error.text());
        }
    }

    private static Bytes sandboxSource() {
        try (InputStream source = requireNonNull(Interpreter.class.getResourceAsStream("sandbox.lua"))) {
            return Bytes.wrap(source.readAllBytes());
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
