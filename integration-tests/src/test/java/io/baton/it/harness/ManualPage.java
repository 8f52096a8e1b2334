package io.baton.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page of the manual, so that tests can run what it prints. */
public record ManualPage(String text) {
    private static final Pattern BLOCK = Pattern.compile("^```\\w*\\n(.*?)^```$", Pattern.DOTALL | Pattern.MULTILINE);

    /** The page with this file name in {@code docs}. */
    public static ManualPage named(String name) {
        try {
            return new ManualPage(
                    Files.readString(Tools.projectHome().resolve("docs").resolve(name)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** The text of each code block. */
    public List<String> blocks() {
        return BLOCK.matcher(text).results().map(block -> block.group(1)).toList();
    }

    /** The one code block that holds this phrase. */
    public String blockWith(String phrase) {
        List<String> found =
                blocks().stream().filter(block -> block.contains(phrase)).toList();
        assertThat(found).as("blocks with %s", phrase).hasSize(1);
        return found.get(0);
    }

    /** The first code within a sentence that begins with these words. */
    public String inlineCode(String beginning) {
        Matcher code =
                Pattern.compile("`(" + Pattern.quote(beginning) + "[^`]*)`").matcher(text);
        assertThat(code.find()).as("code that begins with %s", beginning).isTrue();
        return code.group(1);
    }
}
