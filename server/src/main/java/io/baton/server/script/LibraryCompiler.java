package io.baton.server.script;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs a library's code, in the functions' interpreter, to find out which functions it registers. */
final class LibraryCompiler {
    private static final Pattern NAME = Pattern.compile("\\w+");
    private static final String BAD_NAME =
            "Library names can only contain letters, numbers, or underscores(_) and must be at least one character long";
    private static final long TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Clock clock;
    private final InterpreterFactory interpreters;
    private final ScriptTurns turns;
    private @Nullable Interpreter interpreter;
    private @Nullable Map<String, FunctionLibrary.Member> registered;

    LibraryCompiler(InterpreterFactory interpreters, ScriptTurns turns, Clock clock) {
        this.clock = clock;
        this.interpreters = interpreters;
        this.turns = turns;
    }

    /** The name that a library's shebang gives it. */
    static String nameOf(Bytes source) {
        Shebang shebang = shebangOf(source);
        String name = null;
        for (String option : shebang.options()) {
            if (!option.regionMatches(true, 0, "name=", 0, 5)) {
                throw CommandException.error("Invalid metadata value given: " + option);
            }
            if (name != null) {
                throw CommandException.error("Invalid metadata value, name argument was given multiple times");
            }
            name = option.substring(5);
        }
        if (name == null) {
            throw CommandException.error("Library name was not given");
        }
        if (!NAME.matcher(name).matches()) {
            throw CommandException.error(BAD_NAME);
        }
        if (!shebang.engine().equalsIgnoreCase("lua")) {
            throw CommandException.error("Engine '" + shebang.engine() + "' not found");
        }
        return name;
    }

    /** A library that another node or a file has accepted is not timed, so that a busy machine cannot lose it. */
    FunctionLibrary compile(Bytes source, boolean timed) {
        String name = nameOf(source);
        int code = interpreter().compile(shebangOf(source).body(), "@user_function", "Error compiling function: ");
        Map<String, FunctionLibrary.Member> functions = new LinkedHashMap<>();
        registered = functions;
        try {
            turns.runWhole(() -> runToRegister(code, timed));
        } catch (CommandException failure) {
            discard(functions.values());
            throw failure;
        } finally {
            registered = null;
            interpreter().forget(code);
        }
        if (functions.isEmpty()) {
            throw CommandException.error("No functions registered");
        }
        return new FunctionLibrary(name, source.copy(), List.copyOf(functions.values()));
    }

    void discard(Collection<FunctionLibrary.Member> functions) {
        functions.forEach(function -> interpreter().forget(function.program().code()));
    }

    Interpreter interpreter() {
        if (interpreter == null) {
            interpreter = interpreters.forFunctions(this::register);
        }
        return interpreter;
    }

    long interpreterBytes() {
        return interpreter == null ? 0 : interpreter.usedBytes();
    }

    /** Discards all that it has compiled. */
    void reset() {
        if (interpreter != null) {
            interpreter.close();
        }
        interpreter = null;
    }

    private void runToRegister(int code, boolean timed) {
        var deadline = new Deadline(timed ? TIMEOUT_NANOS : 20 * TIMEOUT_NANOS);
        Interpreter.Failure failure =
                interpreter().run(Interpreter.Entrance.LIBRARY, code, List.of(), deadline, result -> {});
        if (failure != null) {
            throw CommandException.error("Error registering functions: " + failure.error());
        }
    }

    private int register(LuaStack stack) {
        if (registered == null) {
            throw refusal("redis.register_function can only be called on FUNCTION LOAD command");
        }
        if (stack.size() == 1) {
            spreadNamedArguments(stack);
        } else if (stack.size() != 2) {
            throw refusal("wrong number of arguments to redis.register_function");
        } else if (!stack.isText(1)) {
            throw refusal("first argument to redis.register_function must be a string");
        } else if (stack.type(2) != LuaType.FUNCTION) {
            throw refusal("second argument to redis.register_function must be a function");
        } else {
            stack.truncate(4);
        }
        int base = stack.size() - 4;
        String name = stack.text(base + 1);
        Set<ScriptFlag> flags = stack.isAbsent(base + 4) ? Set.of() : flagsIn(stack, base + 4);
        if (!NAME.matcher(name).matches()) {
            throw refusal(BAD_NAME);
        }
        if (registered.containsKey(name)) {
            throw refusal("Function already exists in the library");
        }
        String description = stack.isAbsent(base + 3) ? null : stack.text(base + 3);
        stack.pushCopy(base + 2);
        registered.put(
                name,
                new FunctionLibrary.Member(
                        new CompiledScript(name, Interpreter.Entrance.FUNCTION, stack.keep(), flags), description));
        return 0;
    }

    /** Pushes the name, the callback, the description and the flags. */
    private static void spreadNamedArguments(LuaStack stack) {
        if (stack.type(1) != LuaType.TABLE) {
            throw refusal(
                    "calling redis.register_function with a single argument is only applicable to Lua table (representing named arguments).");
        }
        stack.pushTable(0, 4);
        for (stack.pushNil(); stack.next(1); stack.pop(1)) {
            if (!stack.isText(-2)) {
                throw refusal("named argument key given to redis.register_function is not a string");
            }
            String key = stack.text(-2).toLowerCase(Locale.ROOT);
            checkNamedArgument(stack, key);
            stack.pushCopy(2);
            stack.pushCopy(-2);
            stack.setField(key);
            stack.pop(1);
        }
        if (stack.pushField(2, "function_name") == LuaType.NIL) {
            throw refusal("redis.register_function must get a function name argument");
        }
        if (stack.pushField(2, "callback") == LuaType.NIL) {
            throw refusal("redis.register_function must get a callback argument");
        }
        stack.pushField(2, "description");
        stack.pushField(2, "flags");
    }

    private static void checkNamedArgument(LuaStack stack, String key) {
        String problem = switch (key) {
            case "function_name", "description" ->
                stack.isText(-1) ? null : key + " argument given to redis.register_function must be a string";
            case "callback" ->
                stack.type(-1) == LuaType.FUNCTION
                        ? null
                        : "callback argument given to redis.register_function must be a function";
            case "flags" ->
                stack.type(-1) == LuaType.TABLE
                        ? null
                        : "flags argument to redis.register_function must be a table representing function flags";
            default -> "unknown argument given to redis.register_function";
        };
        if (problem != null) {
            throw refusal(problem);
        }
    }

    private static Set<ScriptFlag> flagsIn(LuaStack stack, int table) {
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int i = 1; stack.pushElement(table, i) != LuaType.NIL; i++) {
            String word = stack.isText(-1) ? stack.text(-1).toLowerCase(Locale.ROOT) : "";
            flags.add(ScriptFlag.named(word).orElseThrow(() -> refusal("unknown flag given")));
            stack.pop(1);
        }
        return flags;
    }

    private static LuaError refusal(String reason) {
        return LuaError.reply("ERR " + reason);
    }

    private static Shebang shebangOf(Bytes source) {
        if (!Shebang.begins(source)) {
            throw CommandException.error("Missing library metadata");
        }
        return Shebang.of(source, "Invalid library metadata", "Invalid library metadata");
    }

    private final class Deadline implements Watchdog {
        private final long endNanos;
        private @Nullable String abortedWith;

        Deadline(long nanos) {
            endNanos = clock.nanoTime() + nanos;
        }

        @Override
        public @Nullable String checkpoint() {
            return abortedWith == null && clock.nanoTime() - endNanos > 0 ? "ERR FUNCTION LOAD timeout" : abortedWith;
        }

        @Override
        public void abort(String error) {
            abortedWith = error;
        }
    }
}
