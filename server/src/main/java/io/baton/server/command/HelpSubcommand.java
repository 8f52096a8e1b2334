package io.baton.server.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** The {@code HELP} subcommand of any container, from its declarations. */
public final class HelpSubcommand {
    private HelpSubcommand() {}

    public static void reply(Call call) {
        List<String> lines = new ArrayList<>();
        for (CommandTable.Row row : call.row().siblings()) {
            Command command = row.command();
            var usage = new StringJoiner(" ")
                    .add(command.name()
                            .substring(command.name().indexOf('|') + 1)
                            .toUpperCase(Locale.ROOT));
            Parameter.parse(command.docs().syntax()).forEach(parameter -> usage.add(parameter.usage()));
            lines.add(usage.toString());
            lines.add("    " + command.docs().summary());
        }
        reply(call, lines);
    }

    /** For a command whose subcommands are not declared one by one. */
    public static void reply(Call call, List<String> lines) {
        String container = call.text(0).toUpperCase(Locale.ROOT);
        call.reply()
                .array(1L + lines.size())
                .status(container + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        lines.forEach(call.reply()::status);
    }
}
