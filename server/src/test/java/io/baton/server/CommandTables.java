package io.baton.server;

import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.vertx.VertxPlatform;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Parameter;
import io.baton.server.config.CommandLine;
import io.baton.server.process.ParentProcess;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The manual's tables of commands, from the declarations of a server and a sentinel that are built but not started. */
final class CommandTables {
    private static final Map<CommandFamily, String> TITLES = Map.of(
            CommandFamily.GENERIC, "Keys",
            CommandFamily.SORTED_SET, "Sorted set",
            CommandFamily.HYPERLOGLOG, "HyperLogLog",
            CommandFamily.PUBSUB, "Pub/sub");

    private CommandTables() {}

    static String write(Path folder) throws IOException {
        String file = Files.createFile(folder.resolve("node.conf")).toString();
        List<Command> ofServer = commandsOf(file, "--dir", folder.toString());
        List<Command> ofSentinel = commandsOf(file, "--dir", folder.toString(), "--sentinel");
        Set<String> onServer = ofServer.stream().map(Command::name).collect(Collectors.toSet());
        Set<String> onSentinel = ofSentinel.stream().map(Command::name).collect(Collectors.toSet());

        Map<CommandFamily, StringBuilder> tables = new TreeMap<>();
        Stream.concat(ofServer.stream(), ofSentinel.stream().filter(command -> !onServer.contains(command.name())))
                .forEach(command -> tables.computeIfAbsent(command.docs().group(), CommandTables::heading)
                        .append(row(
                                command, onServer.contains(command.name()) && onSentinel.contains(command.name()))));
        return String.join("", tables.values());
    }

    /** Without those that only hold subcommands, and without each one's HELP. */
    private static List<Command> commandsOf(String... commandLine) {
        NodeConfiguration configuration =
                NodeConfiguration.read(CommandLine.parse(commandLine), InputStream.nullInputStream(), new JdkDisk());
        var platform = new VertxPlatform();
        try {
            return CompletableFuture.supplyAsync(
                            () -> configuration.build(platform, ParentProcess.NONE), platform.loop())
                    .join()
                    .commands()
                    .table()
                    .allRows()
                    .stream()
                    .filter(row ->
                            row.subcommands().rows().isEmpty() || row.command().acceptsWordCount(1))
                    .map(CommandTable.Row::command)
                    .filter(command -> !command.name().endsWith("|help"))
                    .toList();
        } finally {
            platform.closeLoop().join();
        }
    }

    private static StringBuilder heading(CommandFamily group) {
        String label = group.label();
        String title = TITLES.getOrDefault(group, Character.toUpperCase(label.charAt(0)) + label.substring(1));
        return new StringBuilder("\n## " + title + "\n\n| Command | Does |\n|---|---|\n");
    }

    private static String row(Command command, boolean isInBothModes) {
        Command.Docs docs = command.docs();
        String usage = Stream.concat(
                        Stream.of(command.name().replace('|', ' ').toUpperCase(Locale.ROOT)),
                        Parameter.parse(docs.syntax()).stream().map(Parameter::usage))
                .collect(Collectors.joining(" "));
        String meaning = docs.summary()
                + (docs.deprecatedSince().isEmpty() ? "" : " Deprecated.")
                + (docs.internal() ? " Internal." : "")
                + (isInBothModes ? " †" : "");
        return "| `" + usage.replace("|", "\\|") + "` | " + meaning.replace("|", "\\|") + " |\n";
    }
}
