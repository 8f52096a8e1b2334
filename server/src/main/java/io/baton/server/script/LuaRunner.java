package io.baton.server.script;

import static java.util.Objects.requireNonNullElse;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Gate;
import io.baton.server.command.Gates;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one script or function at a time, and refuses other commands with {@code -BUSY} while it is slow. */
final class LuaRunner implements Gate {
    private static final Logger LOG = LoggerFactory.getLogger(LuaRunner.class);

    private final Clock clock;
    private final Gates gates;
    private final ScriptTurns turns;
    private final Setting<Long> thresholdMillis;
    private final LongSupplier memoryLimit;
    private @Nullable ScriptRun current;

    LuaRunner(Config config, Gates gates, ScriptTurns turns, Clock clock, LongSupplier memoryLimit) {
        this.clock = clock;
        this.gates = gates;
        this.turns = turns;
        thresholdMillis = config.setting(ScriptOptions.BUSY_REPLY_THRESHOLD);
        this.memoryLimit = memoryLimit;
    }

    @Nullable
    ScriptRun current() {
        return current;
    }

    /** The number of keys in a call whose words are a name, that number, the keys and the arguments. */
    static int keyCount(Call call, String ifNotInteger) {
        long count = call.integer(2, ifNotInteger);
        if (count > call.size() - 3) {
            throw CommandException.error("Number of keys can't be greater than number of args");
        }
        if (count < 0) {
            throw CommandException.error("Number of keys can't be negative");
        }
        return (int) count;
    }

    void run(Call call, Interpreter interpreter, CompiledScript program, int keyCount) {
        requireAdmissible(call, program);
        List<Bytes> words = call.request().words();
        var arguments = List.of(words.subList(3, 3 + keyCount), words.subList(3 + keyCount, words.size()));
        var run = new ScriptRun(call, program, turns, thresholdMillis.get(), clock);
        Client client = call.client();
        int database = client.database();
        current = run;
        client.set(ClientFlag.IN_SCRIPT, true);
        try {
            Interpreter.Failure failure = interpreter.run(
                    program.entrance(),
                    program.code(),
                    arguments,
                    run,
                    stack ->
                            new ResultWriter(stack, call, turns, run.speaksResp3, memoryLimit.getAsLong()).writeTop(0));
            if (failure != null) {
                report(run, failure);
            }
        } finally {
            current = null;
            client.set(ClientFlag.IN_SCRIPT, false);
            client.select(database);
        }
    }

    @Override
    public @Nullable String refusal(Call call) {
        if (current == null) {
            return null;
        }
        boolean wouldSave = call.command().name().equals("shutdown")
                && call.request().words().stream().noneMatch(word -> word.is("nosave"));
        return call.has(CommandFlag.ALLOW_BUSY) && !wouldSave ? null : current.busyError();
    }

    /** {@code SCRIPT KILL} and {@code FUNCTION KILL}. */
    void kill(Call call, boolean function) {
        if (current == null) {
            throw new CommandException("NOTBUSY No scripts in execution right now.");
        }
        if (current.hasWritten) {
            throw new CommandException(
                    "UNKILLABLE Sorry the script already executed write commands against the dataset."
                            + " You can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.");
        }
        if (current.program.isFunction() != function) {
            throw new CommandException(current.busyError());
        }
        LOG.warn("Lua script killed by user with SCRIPT KILL.");
        current.abort("ERR Script killed by user with SCRIPT KILL...");
        call.reply().ok();
    }

    /** Aborts the running script, whatever it has written, because the node has ended. */
    void abortAnyRun() {
        if (current != null) {
            current.abort("ERR The node has ended");
        }
    }

    /** Declared flags passed the gates with the call, unless it was queued before its script was known. */
    private void requireAdmissible(Call call, CompiledScript program) {
        Set<ScriptFlag> flags = program.flags();
        if (flags == null) {
            return;
        }
        if (!flags.contains(ScriptFlag.NO_WRITES) && call.command().name().endsWith("_ro")) {
            throw CommandException.error("Can not execute a script with write flag using *_ro command.");
        }
        if (call.isNested() && !call.client().is(ClientFlag.REPLAYS)) {
            ScriptFlag.apply(flags, call);
            String refusal = gates.refusalAt(Stage.STALE, call);
            refusal = refusal != null ? refusal : gates.refusalAt(Stage.OF_WRITES, call);
            if (refusal != null) {
                throw new CommandException(refusal);
            }
        }
    }

    private static void report(ScriptRun run, Interpreter.Failure failure) {
        String error = requireNonNullElse(run.abortedWith(), failure.error());
        String reply = failure.position().isEmpty()
                ? error
                : error + " script: " + run.program.name() + ", on " + failure.position() + ".";
        if (failure.isCounted()) {
            run.call.passOn(reply);
        } else {
            run.call.fail(reply);
        }
    }
}
