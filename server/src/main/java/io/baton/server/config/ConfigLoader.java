package io.baton.server.config;

import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads files and lines into a configuration, in order. */
final class ConfigLoader {
    static final String INCLUDE = "include";
    private static final int MAX_INCLUDE_DEPTH = 16;

    private final Config config;
    private final Consumer<ConfigException> onMistake;
    private int includeDepth;

    /** It goes on after a line with a mistake, unless the listener throws. */
    ConfigLoader(Config config, Consumer<ConfigException> onMistake) {
        this.onMistake = onMistake;
        this.config = config;
    }

    void loadFile(Path file) {
        loadLines(file.toString(), read(file));
    }

    void loadLines(String source, List<String> lines) {
        for (int i = 0; i < lines.size(); i++) {
            loadLine(source + ":" + (i + 1), lines.get(i));
        }
    }

    void loadLine(String place, String line) {
        try {
            obey(place, line);
        } catch (ConfigException mistake) {
            onMistake.accept(mistake);
        }
    }

    private void obey(String place, String line) {
        List<String> words;
        try {
            words = Directive.wordsOf(line);
        } catch (ConfigException e) {
            throw new ConfigException(place + ": " + e.reason(), e);
        }
        if (words.isEmpty()) {
            return;
        }
        var directive = new Directive(place, words, includeDepth > 0);
        if (directive.name().equals(INCLUDE)) {
            include(directive);
        } else if (!directive.name().equals("sentinel") || words.size() > 1) {
            // The bare word is what --sentinel leaves behind.
            set(directive);
        }
    }

    private void set(Directive directive) {
        Setting<?> setting = config.find(directive.name()).orElseThrow(() -> unknown(directive));
        try {
            setting.load(directive);
        } catch (ConfigException e) {
            boolean hasComment = directive.values().stream().anyMatch(word -> word.startsWith("#"));
            String hint = hasComment ? ". A comment needs a line of its own." : "";
            throw directive.error(directive.name() + ": " + e.reason() + hint);
        }
    }

    private ConfigException unknown(Directive directive) {
        String name = directive.name();
        if (name.equals("sentinel")) {
            return directive.error("sentinel directive while not in sentinel mode. Start with --sentinel.");
        }
        List<String> known = new ArrayList<>(config.names());
        known.add(INCLUDE);
        return directive.error("Bad directive or wrong number of arguments: "
                + NameSuggestion.unknownOption(directive.words().get(0), known));
    }

    private void include(Directive directive) {
        if (directive.values().size() != 1) {
            throw directive.error("include: wrong number of arguments");
        }
        if (includeDepth == MAX_INCLUDE_DEPTH) {
            throw directive.error(
                    "includes nest more than " + MAX_INCLUDE_DEPTH + " deep. Does a file include itself?");
        }
        Map<Path, List<String>> files = new LinkedHashMap<>();
        try {
            Path pattern = ConfigText.toPath(directive.values().get(0));
            IncludePattern.expand(config.disk(), config.get(Config.DIR), pattern)
                    .forEach(file -> files.put(file, read(file)));
        } catch (IOException e) {
            throw directive.error("include: " + DiskErrors.reason(e));
        } catch (ConfigException e) {
            throw directive.error(e.reason());
        }
        includeDepth++;
        files.forEach((file, lines) -> loadLines(file.toString(), lines));
        includeDepth--;
    }

    private List<String> read(Path file) {
        try {
            return ConfigText.readLines(config.disk(), file);
        } catch (IOException e) {
            throw new ConfigException("Fatal error, can't open config file '" + file + "': " + DiskErrors.reason(e), e);
        }
    }
}
