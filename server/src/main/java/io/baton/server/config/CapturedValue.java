package io.baton.server.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** An option's value for a rewrite, with the lines that included files gave it at start-up. */
record CapturedValue<T>(Option<T> option, T value, List<List<String>> includedLines) {
    static <T> CapturedValue<T> of(Setting<T> setting) {
        List<List<String>> included = new ArrayList<>();
        for (Directive origin : setting.origins()) {
            if (origin.included()) {
                included.add(origin.values());
            }
        }
        return new CapturedValue<>(setting.option(), setting.get(), included);
    }

    /** Whether the file needs no line for it, as the next start would arrive at this value anyway. */
    boolean goesWithoutSaying() {
        return isGivenBy(includedLines);
    }

    /** Whether these lines, each as the words after the name, read as this value. */
    boolean isGivenBy(List<List<String>> lines) {
        // The next start may be from another folder, so this one is always spelled out.
        if (option.equals(Config.DIR)) {
            return lines.equals(option.syntax().lines(value));
        }
        T result = option.defaultValue();
        try {
            for (int i = 0; i < lines.size(); i++) {
                result = option.readLine(lines.get(i), result, i == 0);
            }
        } catch (ConfigException editedSinceStart) {
            return false;
        }
        return Objects.equals(result, value);
    }

    /** The lines to write, without those that an included file would repeat. */
    List<List<String>> lines() {
        List<List<String>> all = option.syntax().lines(value);
        List<List<String>> own = new ArrayList<>(all);
        includedLines.forEach(own::remove);
        List<List<String>> usual = own.isEmpty() ? all : own;
        // Where lines add up, as those of save do, only an empty value can take back an included one.
        List<List<String>> afresh = join(List.of(List.of("")), all);
        return Stream.of(usual, all, afresh)
                .filter(candidate -> isGivenBy(join(includedLines, candidate)))
                .findFirst()
                .orElse(usual);
    }

    private static List<List<String>> join(List<List<String>> first, List<List<String>> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
