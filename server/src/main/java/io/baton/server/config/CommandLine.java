package io.baton.server.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Redis's command line: {@code [file] [--option value...] [--sentinel] [-]}, and Baton's {@code --check}. */
public final class CommandLine {
    public static final Consumer<ConfigException> STOP_AT_A_MISTAKE = mistake -> {
        throw mistake;
    };

    public static final String USAGE = """
            Usage: baton-server [/path/to/redis.conf] [--option value...] [-]
                   baton-sentinel /path/to/sentinel.conf [--option value...]
                   baton-server /path/to/sentinel.conf --sentinel
                   baton-server -v or --version
                   baton-server -h or --help

            Options are those of the configuration file, and override it.
            A lone - reads more configuration from standard input.
            With --check, the configuration is validated and nothing is started.

            Examples:
                   baton-server --port 7777 --replicaof 127.0.0.1 6379
                   baton-server /etc/redis/redis.conf --loglevel verbose
                   baton-sentinel --check /etc/baton/sentinel.conf
                   echo 'maxmemory 128mb' | baton-server -
            """;

    private static final String CHECK = "--check";
    private static final char REPLACEMENT_CHARACTER = 0xFFFD;

    private final List<String> words;
    private final List<String> optionLines = new ArrayList<>();
    private @Nullable Path file;
    private boolean readsStandardInput;
    private boolean wantsCheck;
    private List<String> standardInputLines = List.of();

    private CommandLine(List<String> words) {
        this.words = words;
    }

    public static CommandLine parse(String[] commandLine) {
        var arguments = new CommandLine(List.of(commandLine));
        arguments.readWords();
        return arguments;
    }

    public boolean wantsHelp() {
        return startsWith("-h") || startsWith("--help");
    }

    public boolean wantsVersion() {
        return startsWith("-v") || startsWith("--version");
    }

    public boolean wantsCheck() {
        return wantsCheck;
    }

    public boolean isSentinel() {
        return words.contains("--sentinel");
    }

    public boolean readsStandardInput() {
        return readsStandardInput;
    }

    /** The command line as it was given. */
    public List<String> words() {
        return words;
    }

    /** What {@link #loadInto} read from standard input. */
    public byte[] standardInput() {
        return String.join("\n", standardInputLines).getBytes(ISO_8859_1);
    }

    /** The configuration file, as it was named. */
    public Optional<Path> file() {
        return Optional.ofNullable(file);
    }

    /**
     * Loads the file, then standard input if it was asked for, then the options.
     *
     * @throws ConfigException that names the place of the first mistake
     */
    public void loadInto(Config config, InputStream standardInput) {
        loadInto(config, standardInput, STOP_AT_A_MISTAKE);
    }

    /** The same, but it tells of each line with a mistake, and goes on. */
    public void loadInto(Config config, InputStream standardInput, Consumer<ConfigException> onMistake) {
        // The JVM has put this character in the place of bytes that it could not decode.
        if (words.stream().anyMatch(word -> word.indexOf(REPLACEMENT_CHARACTER) >= 0)) {
            throw new ConfigException(
                    "An argument is not valid UTF-8. Put it in the configuration file, which may hold any bytes.");
        }
        var loader = new ConfigLoader(config, onMistake);
        if (file != null) {
            Path absolute = config.disk().workingFolder().resolve(file);
            config.loadedFrom(new ConfigFile(config.disk(), absolute));
            loader.loadFile(absolute);
        }
        if (readsStandardInput) {
            try {
                standardInputLines = ConfigText.readLines(standardInput);
                loader.loadLines("standard input", standardInputLines);
            } catch (IOException e) {
                throw new ConfigException("Fatal error, can't read standard input: " + DiskErrors.reason(e), e);
            }
        }
        optionLines.forEach(line -> loader.loadLine("command line", line));
    }

    private boolean startsWith(String word) {
        return !words.isEmpty() && words.get(0).equals(word);
    }

    private void readWords() {
        boolean valueIsDue = false;
        int first = startsWith(CHECK) ? 1 : 0;
        for (int i = 0; i < words.size(); i++) {
            String word = ConfigText.fromUnicode(words.get(i));
            boolean last = i == words.size() - 1;
            if (word.equals(CHECK) && !valueIsDue) {
                wantsCheck = true;
            } else if (i == first && !word.startsWith("-")) {
                file = Path.of(words.get(i));
            } else if (word.equals("-") && (i == first || last)) {
                readsStandardInput = true;
            } else if (word.startsWith("--") && !valueIsDue) {
                valueIsDue =
                        beginOption(word.substring(2), last || words.get(i + 1).startsWith("--"));
            } else {
                addValue(word);
                valueIsDue = false;
            }
        }
    }

    /** Returns whether the next word is the option's value even if it looks like an option, as a password may. */
    private boolean beginOption(String option, boolean noValueFollows) {
        boolean bareSave = noValueFollows && option.equalsIgnoreCase("save");
        boolean carriesItsValue = option.trim().chars().anyMatch(Character::isWhitespace);
        optionLines.add(bareSave ? "save \"\"" : option);
        return !bareSave && !carriesItsValue && !option.equalsIgnoreCase("sentinel");
    }

    private void addValue(String value) {
        String line = optionLines.isEmpty() ? "" : optionLines.remove(optionLines.size() - 1);
        optionLines.add(Directive.format(line, List.of(value)));
    }
}
