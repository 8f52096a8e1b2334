package io.baton.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.jdk.JdkDisk;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.log.LogOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's tables are the declarations'. Run with -Dmanual.update=true to write them anew. */
class ManualTest {
    private static final String MARK = "<!-- From here on, ManualTest writes this page from the declarations. -->\n";

    @Test
    void listsEveryOption() throws IOException {
        assertEndsWith("configuration.md", optionTables());
    }

    @Test
    void listsEveryCommand(@TempDir Path folder) throws IOException {
        assertEndsWith("commands.md", CommandTables.write(folder));
    }

    private static void assertEndsWith(String name, String tables) throws IOException {
        Path file = Path.of("..", "docs", name);
        String page = Files.readString(file);
        String expected = page.substring(0, page.indexOf(MARK)) + MARK + tables;
        if (Boolean.getBoolean("manual.update")) {
            Files.writeString(file, expected);
        }
        assertThat(file).as("run with -Dmanual.update=true").content(UTF_8).isEqualTo(expected);
    }

    private static String optionTables() {
        List<Option<?>> options = new ArrayList<>(new Config(
                        Stream.concat(LogOptions.ALL.stream(), DataServer.OPTIONS.stream())
                                .toList(),
                        new JdkDisk())
                .options());
        options.sort(Comparator.comparing(Option::name));
        var text = new StringBuilder("\n## Options\n\n| Option | Default | Meaning |\n|---|---|---|\n");
        Map<String, List<String>> byReason = new TreeMap<>();
        for (Option<?> option : options) {
            String names = option.names().stream().map(name -> "`" + name + "`").collect(Collectors.joining(", "));
            if (option.whyMeaningless().isPresent()) {
                byReason.computeIfAbsent(option.whyMeaningless().get(), reason -> new ArrayList<>())
                        .add(names);
                continue;
            }
            assertThat(option.summary()).as("the summary of %s", option).isNotEmpty();
            text.append("| " + names + " | " + defaultOf(option) + " | "
                    + option.summary().replace("|", "\\|") + (option.isImmutable() ? " Set at start-up only." : "")
                    + (option.isBatonOnly() ? " Baton only." : "") + " |\n");
        }
        text.append(
                "\n## Options with no meaning here\n\nThese are checked, kept and shown, and change nothing.\n\n| Options | Why |\n|---|---|\n");
        byReason.forEach((reason, names) -> text.append("| " + String.join(", ", names) + " | " + reason + " |\n"));
        return text.toString();
    }

    private static <T> String defaultOf(Option<T> option) {
        String shown = option.equals(Config.DIR) ? "." : option.syntax().show(option.defaultValue());
        return shown.isEmpty() ? "" : "`" + shown + "`";
    }
}
