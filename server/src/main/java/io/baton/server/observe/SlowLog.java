package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.util.List;

/** Keeps the latest commands that took long, for {@code SLOWLOG}. */
public final class SlowLog implements CallObserver {
    public static final Option<Long> THRESHOLD = Option.integer("slowlog-log-slower-than", 10_000, -1, Long.MAX_VALUE)
            .alias("commandlog-execution-slower-than")
            .summary("The microseconds from which a command enters the slow log; -1 for none.");
    public static final Option<Long> MAX_LENGTH = Option.integer("slowlog-max-len", 128, 0, Long.MAX_VALUE)
            .alias("commandlog-slow-execution-max-len")
            .summary("How many commands the slow log keeps.");

    private final CommandLog log;

    public SlowLog(Config config) {
        log = new CommandLog(config, THRESHOLD, MAX_LENGTH);
    }

    CommandLog log() {
        return log;
    }

    public List<Command> commands() {
        return List.of(
                Command.named("slowlog")
                        .summary("Shows the commands that took long.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(-2)
                        .container(),
                Command.named("slowlog|get")
                        .summary("Returns the latest slow commands; 10 unless told, all for -1.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .syntax("[count:int]")
                        .arity(-2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "nondeterministic_output")
                        .runs(this::get),
                Command.named("slowlog|len")
                        .summary("Counts the slow commands that are kept.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output")
                        .runs(log::replyWithLength),
                Command.named("slowlog|reset")
                        .summary("Forgets the slow commands.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(log::reset),
                Command.named("slowlog|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "6.2.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    @Override
    public void afterCall(Call call) {
        log.offer(call, call.durationNanos() / 1000);
    }

    private void get(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        log.replyWithLatest(call, call.size() == 2 ? 10 : readCount(call));
    }

    static long readCount(Call call) {
        return call.integer(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
    }
}
