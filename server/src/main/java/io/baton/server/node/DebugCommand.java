package io.baton.server.node;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.PROTECTED;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Decimal;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Runs {@code DEBUG}. Its subcommands are not commands of their own, so they are kept here instead of in the table. */
public final class DebugCommand {
    private record Subcommand(String usage, String summary, Command.Handler handler) {
        /** Each word of the usage is required, but for those in brackets; dots stand for any number. */
        boolean accepts(int arguments) {
            List<String> words = List.of(usage.split(" ", -1));
            long required = words.stream()
                    .filter(word -> !word.startsWith("[") && !word.equals("..."))
                    .count();
            return arguments >= required && (arguments <= words.size() || usage.contains("..."));
        }
    }

    private final Map<String, Subcommand> subcommands = new TreeMap<>();

    DebugCommand() {
        add("HELP", "Lists the subcommands.", this::help);
    }

    public List<Command> commands() {
        return List.of(Command.named("debug")
                .summary("Tools for tests; enable-debug-command must allow it.")
                .in(CommandFamily.SERVER, "1.0.0")
                .internal()
                .arity(-2)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, PROTECTED)
                .runs(this::run));
    }

    void add(String usage, String summary, Command.Handler handler) {
        subcommands.put(usage.split(" ", 2)[0], new Subcommand(usage, summary, handler));
    }

    /** Reads the argument of a subcommand that takes 0 or 1. */
    public static boolean isOn(Call call) {
        return Decimal.isInteger(call.argument(2)) && call.integer(2) != 0;
    }

    private void run(Call call) {
        Subcommand subcommand = subcommands.get(call.text(1).toUpperCase(Locale.ROOT));
        if (subcommand == null || !subcommand.accepts(call.size() - 1)) {
            throw CommandException.badSubcommand(call);
        }
        call.keyspace().countLookups(false);
        subcommand.handler().run(call);
    }

    private void help(Call call) {
        HelpSubcommand.reply(
                call,
                subcommands.values().stream()
                        .flatMap(one -> Stream.of(one.usage(), "    " + one.summary()))
                        .toList());
    }
}
