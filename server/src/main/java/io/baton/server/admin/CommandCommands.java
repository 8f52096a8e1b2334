package io.baton.server.admin;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NO_MANDATORY_KEYS;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.resp.Request;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Glob;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.KeyFlag;
import io.baton.server.command.KeySpec;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/** Runs {@code COMMAND}, which describes the node's commands to clients. */
public final class CommandCommands implements Feature {
    private final CommandTable table;

    public CommandCommands(CommandTable table) {
        this.table = table;
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands());
    }

    private List<Command> commands() {
        return List.of(
                Command.named("command")
                        .summary("Describes all commands.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(-1)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .tips("nondeterministic_output_order")
                        .runs(this::info),
                Command.named("command|count")
                        .summary("Counts the commands.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .runs(call -> call.reply().integer(table.rows().size())),
                Command.named("command|info")
                        .summary("Describes some commands, or all.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .syntax("[command-name...]")
                        .arity(-2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .tips("nondeterministic_output_order")
                        .runs(this::info),
                Command.named("command|docs")
                        .summary("Documents some commands, or all.")
                        .in(CommandFamily.SERVER, "7.0.0")
                        .syntax("[command-name...]")
                        .arity(-2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .tips("nondeterministic_output_order")
                        .runs(this::docs),
                Command.named("command|list")
                        .summary("Names the commands, or those that pass a filter.")
                        .in(CommandFamily.SERVER, "7.0.0")
                        .syntax("[FILTERBY=filterby(MODULE=module-name|ACLCAT=category|PATTERN=pattern:pattern)]")
                        .arity(-2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .tips("nondeterministic_output_order")
                        .runs(this::list),
                Command.named("command|getkeys")
                        .summary("Picks the keys out of a request.")
                        .in(CommandFamily.SERVER, "2.8.13")
                        .arity(-4)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .runs(call -> keys(call, false)),
                Command.named("command|getkeysandflags")
                        .summary("Picks the keys out of a request, with what it does to each.")
                        .in(CommandFamily.SERVER, "7.0.0")
                        .arity(-4)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .runs(call -> keys(call, true)),
                Command.named("command|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .categories(AclCategory.CONNECTION)
                        .runs(HelpSubcommand::reply));
    }

    private void info(Call call) {
        call.reply().array(call.size() <= 2 ? table.rows().size() : call.size() - 2);
        if (call.size() <= 2) {
            table.rows().forEach(row -> CommandDescription.writeInfo(call.reply(), row));
        }
        for (int i = 2; i < call.size(); i++) {
            CommandTable.Row row = table.find(call.text(i));
            if (row == null) {
                call.reply().nil();
            } else {
                CommandDescription.writeInfo(call.reply(), row);
            }
        }
    }

    private void docs(Call call) {
        List<CommandTable.Row> rows = new ArrayList<>(call.size() == 2 ? table.rows() : List.of());
        for (int i = 2; i < call.size(); i++) {
            Optional.ofNullable(table.find(call.text(i))).ifPresent(rows::add);
        }
        CommandDescription.writeDocs(call.reply(), rows);
    }

    private void list(Call call) {
        Predicate<Command> filter = call.size() == 2 ? command -> true : filter(call);
        List<Command> listed = table.allRows().stream()
                .map(CommandTable.Row::command)
                .filter(filter)
                .toList();
        call.reply().array(listed.size());
        listed.forEach(command -> call.reply().bulk(command.name()));
    }

    private static Predicate<Command> filter(Call call) {
        if (call.size() != 5 || !call.is(2, "filterby")) {
            throw CommandException.syntax();
        }
        return switch (call.text(3).toLowerCase(Locale.ROOT)) {
            case "module" -> command -> false;
            case "aclcat" ->
                command -> command.categories().stream().anyMatch(category -> call.is(4, category.label()));
            case "pattern" -> command -> Glob.matchesIgnoringCase(call.text(4), command.name());
            default -> throw CommandException.syntax();
        };
    }

    private void keys(Call call, boolean withFlags) {
        Request request = Request.of(call.request().words().subList(2, call.size()));
        CommandTable.Row row = table.find(request);
        if (row == null) {
            throw CommandException.error("Invalid command specified");
        }
        Command command = row.command();
        if (command.keySpecs().stream().allMatch(spec -> spec.flags().contains(KeyFlag.NOT_KEY))) {
            throw CommandException.error("The command has no key arguments");
        }
        if (!command.acceptsWordCount(request.size())) {
            throw CommandException.error("Invalid number of arguments specified for command");
        }
        List<KeySpec.Use> uses = Objects.requireNonNullElse(command.keysOf(request), List.of());
        if (uses.isEmpty() && !command.has(NO_MANDATORY_KEYS)) {
            throw CommandException.error("Invalid arguments specified for command");
        }
        call.reply().array(uses.size());
        for (KeySpec.Use use : uses) {
            if (withFlags) {
                call.reply().array(2).bulk(request.get(use.index()));
                CommandDescription.writeLabels(call.reply(), use.flags(), KeyFlag::label);
            } else {
                call.reply().bulk(request.get(use.index()));
            }
        }
    }
}
