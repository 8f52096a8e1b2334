package io.baton.server.node;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_MULTI;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CallStack;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.LateReply;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The orderly end of a node: writes pause, each {@link Preparation} gets its time, then each {@link LastStep} runs. If
 * one of those fails, the node goes on serving.
 */
public final class Shutdown implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(Shutdown.class);
    private static final String FAILED = "ERR Errors trying to SHUTDOWN. Check logs.";
    private static final long PRECAUTIONS_AFTER_MILLIS = 1_000;

    /** The words of {@code SHUTDOWN} and of the options for signals. */
    public enum Flag {
        SAVE,
        NOSAVE,
        NOW,
        FORCE,
        /** Valkey refuses with it to stop a master that a cluster needs, and nothing else. */
        SAFE,
        FAILOVER
    }

    /** Something to wait for before stopping, such as replicas that lag. */
    public interface Preparation {
        /** Calls {@code ready}, at once or later, unless it is cancelled first because time is up or the shutdown is off. */
        Cancellable begin(Set<Flag> flags, Runnable ready);
    }

    /** Something to do last, such as saving. It may block: nobody is served any more. */
    public interface LastStep {
        /** Returns false, having logged why, if stopping now would lose data. */
        boolean run(Set<Flag> flags);
    }

    public static final Option<Long> TIMEOUT = Option.integer("shutdown-timeout", 10, 0, Integer.MAX_VALUE)
            .summary("Seconds that a shutdown waits for lagging replicas. A handover gets two thirds of them.");
    public static final Option<Set<Flag>> ON_SIGTERM = onSignal("shutdown-on-sigterm", "SIGTERM");
    public static final Option<Set<Flag>> ON_SIGINT = onSignal("shutdown-on-sigint", "SIGINT");
    public static final List<Option<?>> OPTIONS = List.of(TIMEOUT, ON_SIGTERM, ON_SIGINT);

    private final Config config;
    private final Clock clock;
    private final ClientPause.Reason pause;
    private final CallStack stack;
    private final IntConsumer exit;
    private final List<Preparation> preparations = new ArrayList<>();
    private final List<Consumer<Set<Flag>>> precautions = new ArrayList<>();
    private final List<LastStep> lastSteps = new ArrayList<>();
    private final List<LateReply> askers = new ArrayList<>();

    private @Nullable Attempt attempt;
    private int exitStatus;
    private boolean over;

    /** {@code exit} gets the status for the process. */
    Shutdown(Config config, Clock clock, ClientPause pause, CallStack stack, IntConsumer exit) {
        this.config = config;
        this.clock = clock;
        this.pause = pause.newReason();
        this.stack = stack;
        this.exit = exit;
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands());
        node.addInfo(Info.Section.SERVER, fields -> {
            if (attempt != null) {
                fields.add("shutdown_in_milliseconds", Math.max(0, attempt.deadlineMillis - clock.monotonicMillis()));
            }
        });
    }

    private List<Command> commands() {
        return List.of(Command.named("shutdown")
                .summary("Stops the node, after saving if it is set up to.")
                .in(CommandFamily.SERVER, "1.0.0")
                .syntax("[nosave_save(NOSAVE|SAVE)] [NOW] [FORCE] [ABORT]")
                .arity(-1)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, NO_MULTI, ALLOW_BUSY)
                .runs(this::shutdown));
    }

    void prepareWith(Preparation preparation) {
        preparations.add(0, preparation);
    }

    void addPrecaution(Consumer<Set<Flag>> precaution) {
        precautions.add(precaution);
    }

    void finishWith(LastStep step) {
        lastSteps.add(0, step);
    }

    /** Takes {@code TERM} or {@code INT}. */
    public void onSignal(String name) {
        boolean interrupt = name.equals("INT");
        if (attempt != null && interrupt) {
            LOG.warn("You insist... exiting now.");
            exitStatus = 1;
            begin(EnumSet.of(Flag.NOW, Flag.NOSAVE, Flag.FORCE));
        } else if (attempt == null && !over) {
            LOG.warn("Received SIG{} scheduling shutdown...", name);
            begin(config.get(interrupt ? ON_SIGINT : ON_SIGTERM));
        }
    }

    private void shutdown(Call call) {
        if (call.size() == 2 && call.is(1, "abort")) {
            if (attempt == null) {
                throw CommandException.error("No shutdown in progress.");
            }
            LOG.info("Shutdown manually aborted.");
            callOff();
            call.reply().ok();
            return;
        }
        Set<Flag> flags = parse(
                call.request().words().stream().skip(1).map(Bytes::toString).toList());
        if (flags == null) {
            throw CommandException.syntax();
        }
        if (!call.mayBlock()) {
            throw CommandException.error("SHUTDOWN without NOW or ABORT isn't allowed for DENY BLOCKING client");
        }
        askers.add(new LateReply(call));
        begin(flags);
        if (stack.isSuspended()) {
            // No timer runs while a script is suspended, so there is no waiting for the preparations.
            requireNonNull(attempt).finish();
        }
    }

    private void begin(Set<Flag> flags) {
        LOG.warn("User requested shutdown...");
        if (attempt != null && attempt.flags.equals(flags)) {
            // Starting over would interrupt a handover.
            return;
        }
        long deadlineMillis =
                attempt != null ? attempt.deadlineMillis : clock.monotonicMillis() + 1000 * config.get(TIMEOUT);
        if (attempt != null) {
            attempt.cancel();
        }
        pause.impose(ClientPause.Scope.WRITES);
        attempt = new Attempt(flags, flags.contains(Flag.NOW) ? clock.monotonicMillis() : deadlineMillis);
    }

    private void callOff() {
        requireNonNull(attempt).cancel();
        attempt = null;
        pause.lift();
        askers.forEach(asker -> asker.send(reply -> reply.error(FAILED)));
        askers.clear();
    }

    private static @Nullable Set<Flag> parse(List<String> words) {
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        for (String word : words) {
            Optional<Flag> flag = Arrays.stream(Flag.values())
                    .filter(known -> known.name().equalsIgnoreCase(word))
                    .findAny();
            if (flag.isEmpty()) {
                return null;
            }
            flags.add(flag.get());
        }
        return flags.contains(Flag.SAVE) && flags.contains(Flag.NOSAVE) ? null : flags;
    }

    private static Option<Set<Flag>> onSignal(String name, String signal) {
        Syntax<Set<Flag>> syntax = Syntax.words(
                Shutdown::parseOption,
                flags -> flags.isEmpty()
                        ? "default"
                        : flags.stream()
                                .map(flag -> flag.name().toLowerCase(Locale.ROOT))
                                .collect(Collectors.joining(" ")));
        return Option.of(name, Set.of(), syntax)
                .summary("The arguments of the SHUTDOWN that " + signal + " stands for.");
    }

    private static Set<Flag> parseOption(List<String> words) {
        List<String> named =
                words.stream().filter(word -> !word.equalsIgnoreCase("default")).toList();
        Set<Flag> flags = parse(named);
        if (flags == null) {
            throw new ConfigException(
                    named.stream().allMatch(word -> parse(List.of(word)) != null)
                            ? "shutdown options SAVE and NOSAVE can't be used simultaneously"
                            : "argument(s) must be one of the following: default, save, nosave, now, force, safe, failover");
        }
        return flags;
    }

    /** One try at stopping. */
    private final class Attempt {
        private final Set<Flag> flags;
        private final long deadlineMillis;
        private final Cancellable deadline;
        private final Cancellable precautionTimer;
        private Cancellable current;

        Attempt(Set<Flag> flags, long deadlineMillis) {
            this.flags = flags;
            this.deadlineMillis = deadlineMillis;
            deadline = clock.schedule(deadlineMillis - clock.monotonicMillis(), this::finish);
            precautionTimer =
                    clock.schedule(PRECAUTIONS_AFTER_MILLIS, () -> precautions.forEach(each -> each.accept(flags)));
            current = clock.schedule(0, () -> prepare(0));
        }

        void cancel() {
            deadline.cancel();
            precautionTimer.cancel();
            current.cancel();
        }

        private void prepare(int index) {
            if (index == preparations.size()) {
                finish();
                return;
            }
            current = preparations
                    .get(index)
                    .begin(
                            flags,
                            () -> clock.schedule(0, () -> {
                                if (attempt == this) {
                                    prepare(index + 1);
                                }
                            }));
        }

        private void finish() {
            cancel();
            for (LastStep step : lastSteps) {
                if (!step.run(flags) && !flags.contains(Flag.FORCE)) {
                    LOG.warn("Errors trying to shut down the server. Check the logs for more information.");
                    callOff();
                    return;
                }
            }
            attempt = null;
            pause.impose(ClientPause.Scope.EVERYTHING);
            over = true;
            exit.accept(exitStatus);
        }
    }
}
