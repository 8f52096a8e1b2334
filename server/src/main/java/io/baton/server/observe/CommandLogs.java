package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import java.util.List;
import java.util.Locale;

/** {@code COMMANDLOG}: the slow log, and two like it for large requests and large replies. */
final class CommandLogs {
    private static final Option<Long> REQUEST_BYTES = Option.integer(
                    "commandlog-request-larger-than", 1 << 20, -1, Long.MAX_VALUE)
            .newer()
            .summary("The bytes from which a request enters its log; -1 for none.");
    private static final Option<Long> REQUESTS = Option.integer(
                    "commandlog-large-request-max-len", 128, 0, Long.MAX_VALUE)
            .newer()
            .summary("How many large requests are kept.");
    private static final Option<Long> REPLY_BYTES = Option.integer(
                    "commandlog-reply-larger-than", 1 << 20, -1, Long.MAX_VALUE)
            .newer()
            .summary("The bytes of a reply from which its command enters that log; -1 for none.");
    private static final Option<Long> REPLIES = Option.integer("commandlog-large-reply-max-len", 128, 0, Long.MAX_VALUE)
            .newer()
            .summary("How many commands with large replies are kept.");

    static final List<Option<?>> OPTIONS =
            List.of(REQUEST_BYTES, REQUESTS, REPLY_BYTES, REPLIES, CommandLog.MAX_WORDS, CommandLog.MAX_WORD_BYTES);

    private static final String TYPE = "type(SLOW|LARGE-REQUEST|LARGE-REPLY)";

    private final CommandLog slow;
    private final CommandLog requests;
    private final CommandLog replies;

    CommandLogs(Config config, SlowLog slowLog) {
        slow = slowLog.log();
        requests = new CommandLog(config, REQUEST_BYTES, REQUESTS);
        replies = new CommandLog(config, REPLY_BYTES, REPLIES);
    }

    List<Command> commands() {
        return List.of(
                Command.named("commandlog")
                        .summary("Shows the commands that were slow or large.")
                        .in(CommandFamily.SERVER, "8.1.0")
                        .arity(-2)
                        .container(),
                Command.named("commandlog|get")
                        .summary("Returns the latest commands of one log; all for -1.")
                        .in(CommandFamily.SERVER, "8.1.0")
                        .syntax("count:int " + TYPE)
                        .arity(4)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "nondeterministic_output")
                        .runs(this::get),
                Command.named("commandlog|len")
                        .summary("Counts the commands in one log.")
                        .in(CommandFamily.SERVER, "8.1.0")
                        .syntax(TYPE)
                        .arity(3)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output")
                        .runs(call -> named(call, 2).replyWithLength(call)),
                Command.named("commandlog|reset")
                        .summary("Empties one log.")
                        .in(CommandFamily.SERVER, "8.1.0")
                        .syntax(TYPE)
                        .arity(3)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(call -> named(call, 2).reset(call)),
                Command.named("commandlog|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "8.1.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    void afterCall(Call call) {
        if (!call.isNested()) {
            requests.offer(call, call.request().byteCount());
            replies.offer(call, call.replyBytes());
        }
    }

    private void get(Call call) {
        long count = SlowLog.readCount(call);
        named(call, 3).replyWithLatest(call, count);
    }

    private CommandLog named(Call call, int index) {
        return switch (call.text(index).toLowerCase(Locale.ROOT)) {
            case "slow" -> slow;
            case "large-request" -> requests;
            case "large-reply" -> replies;
            default ->
                throw CommandException.error("type should be one of the following: slow, large-request, large-reply");
        };
    }
}
