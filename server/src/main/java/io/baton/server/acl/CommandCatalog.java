package io.baton.server.acl;

import io.baton.server.command.AclCategory;
import io.baton.server.command.CommandTable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that rules can name. They keep their first names here, whatever {@code rename-command} does. */
final class CommandCatalog {
    private final Map<String, CommandTable.Row> byName = new LinkedHashMap<>();
    private final Map<AclCategory, Set<String>> byCategory = new EnumMap<>(AclCategory.class);

    CommandCatalog(CommandTable table) {
        for (CommandTable.Row row : table.allRows()) {
            byName.put(row.command().name(), row);
            for (AclCategory category : row.command().categories()) {
                byCategory
                        .computeIfAbsent(category, unused -> new LinkedHashSet<>())
                        .add(row.command().name());
            }
        }
    }

    static @Nullable AclCategory category(String label) {
        return Arrays.stream(AclCategory.values())
                .filter(category -> category.label().equalsIgnoreCase(label))
                .findFirst()
                .orElse(null);
    }

    /** Each command, followed by its subcommands. */
    Set<String> names() {
        return byName.keySet();
    }

    Set<String> namesIn(AclCategory category) {
        return byCategory.getOrDefault(category, Set.of());
    }

    /** The command and its subcommands; nothing if there is no such command. */
    List<String> family(String name) {
        CommandTable.Row row = byName.get(name);
        return row == null
                ? List.of()
                : Stream.concat(Stream.of(row), row.subcommands().rows().stream())
                        .map(member -> member.command().name())
                        .toList();
    }
}
