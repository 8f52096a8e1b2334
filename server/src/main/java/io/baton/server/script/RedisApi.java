package io.baton.server.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.server.command.Compatibility;
import io.baton.server.command.Effects;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Defines the table {@code redis} that scripts see: {@code call}, {@code log}, {@code sha1hex} and the rest. */
final class RedisApi {
    private static final Logger LOG = LoggerFactory.getLogger(RedisApi.class);
    private static final List<Level> LOG_LEVELS = List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARN);

    private final LuaRunner runner;
    private final RedisCalls calls;
    private final Compatibility compatibility;
    private final Clock clock;
    private final long startNanos;

    RedisApi(LuaRunner runner, RedisCalls calls, Compatibility compatibility, Clock clock) {
        this.compatibility = compatibility;
        this.clock = clock;
        startNanos = clock.nanoTime();
        this.runner = runner;
        this.calls = calls;
    }

    /** The part that a library may use while it loads. */
    void exportBasicsTo(LibraryTable redis) {
        redis.constant("REDIS_VERSION", compatibility.version());
        redis.constant("REDIS_VERSION_NUM", compatibility.versionNumber());
        redis.constant("LOG_DEBUG", 0);
        redis.constant("LOG_VERBOSE", 1);
        redis.constant("LOG_NOTICE", 2);
        redis.constant("LOG_WARNING", 3);
        redis.function("log", RedisApi::log);
    }

    /** The tables that a running script has from the node, by their names. */
    Map<String, Consumer<LibraryTable>> librariesWith(Consumer<LibraryTable> redis) {
        return compatibility.is74() ? Map.of("redis", redis, "os", this::exportClockTo) : Map.of("redis", redis);
    }

    private void exportClockTo(LibraryTable os) {
        os.function("clock", stack -> {
            stack.push((clock.nanoTime() - startNanos) / 1e9);
            return 1;
        });
    }

    /** What only {@code EVAL} has: remains of replicating scripts whole, and of the debugger. */
    static void exportLegacyTo(LibraryTable redis) {
        redis.function("replicate_commands", stack -> answer(stack, true));
        redis.function("breakpoint", stack -> answer(stack, false));
        redis.function("debug", stack -> 0);
    }

    void exportTo(LibraryTable redis) {
        exportBasicsTo(redis);
        redis.function("call", stack -> calls.call(run("call/pcall"), stack, true));
        redis.function("pcall", stack -> calls.call(run("call/pcall"), stack, false));
        redis.function("acl_check_cmd", stack -> calls.checkPermission(run("acl_check_cmd"), stack));
        redis.function("setresp", this::setResp);
        redis.function("set_repl", this::setRepl);
        redis.function("sha1hex", RedisApi::sha1Hex);
        redis.function("status_reply", stack -> pushReply(stack, "ok", UnaryOperator.identity()));
        redis.function("error_reply", stack -> pushReply(stack, "err", RedisApi::withCode));
        redis.constant("REPL_NONE", Effects.Reach.NOWHERE.ordinal());
        redis.constant("REPL_AOF", Effects.Reach.AOF.ordinal());
        redis.constant("REPL_SLAVE", Effects.Reach.REPLICAS.ordinal());
        redis.constant("REPL_REPLICA", Effects.Reach.REPLICAS.ordinal());
        redis.constant("REPL_ALL", Effects.Reach.EVERYWHERE.ordinal());
    }

    private ScriptRun run(String function) {
        ScriptRun run = runner.current();
        require(run != null, "redis." + function + " can only be called inside a script invocation");
        return requireNonNull(run);
    }

    private int setResp(LuaStack stack) {
        require(stack.size() == 1, "redis.setresp() requires one argument.");
        int version = (int) stack.number(1);
        require(version == 2 || version == 3, "RESP version must be 2 or 3.");
        run("setresp").speaksResp3 = version == 3;
        return 0;
    }

    private int setRepl(LuaStack stack) {
        require(stack.size() == 1, "redis.set_repl() requires two arguments.");
        int flags = (int) stack.number(1);
        require(
                flags >= 0 && flags <= 3,
                "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        run("set_repl").reach = Effects.Reach.values()[flags];
        return 0;
    }

    private static int log(LuaStack stack) {
        require(stack.size() >= 2, "redis.log() requires two arguments or more.");
        require(stack.isNumeric(1), "First argument must be a number (log level).");
        int level = (int) stack.number(1);
        require(level >= 0 && level < LOG_LEVELS.size(), "Invalid debug level.");
        LOG.atLevel(LOG_LEVELS.get(level))
                .log(() -> IntStream.rangeClosed(2, stack.size())
                        .filter(stack::isText)
                        .mapToObj(index -> new String(stack.bytes(index).array(), UTF_8))
                        .collect(Collectors.joining(" ")));
        return 0;
    }

    private static int sha1Hex(LuaStack stack) {
        require(stack.size() == 1, "wrong number of arguments");
        stack.push(ScriptCache.sha1(stack.isText(1) ? stack.bytes(1) : Bytes.EMPTY));
        return 1;
    }

    private static int pushReply(LuaStack stack, String field, UnaryOperator<String> tidy) {
        if (stack.size() == 1 && stack.type(1) == LuaType.STRING) {
            stack.pushRecord(field, Bytes.of(tidy.apply(stack.text(1))));
        } else {
            stack.pushRecord("err", Bytes.of("ERR wrong number or type of arguments"));
        }
        return 1;
    }

    /** The first word is the code, unless it is the only one. */
    private static String withCode(String text) {
        String error = text.startsWith("-") ? text.substring(1) : text;
        int space = error.indexOf(' ');
        String message = error.substring(space + 1).replaceAll("^[\r\n]++|(?<![\r\n])[\r\n]++$", "");
        return (space < 0 ? "ERR" : error.substring(0, space)) + " " + message;
    }

    private static int answer(LuaStack stack, boolean value) {
        stack.push(value);
        return 1;
    }

    private static void require(boolean condition, String error) {
        if (!condition) {
            throw LuaError.reply("ERR " + error);
        }
    }
}
