package io.baton.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A program that runs to its end, such as redis-cli. */
public final class Run {
    private static final Duration TIMEOUT = Duration.ofSeconds(120);

    /** The output holds both standard output and standard error. */
    public record Result(int exitCode, String output) {}

    private final ProcessBuilder builder = new ProcessBuilder().redirectErrorStream(true);
    private String input = "";

    private Run() {}

    public static Run of(Path program, String... arguments) {
        var run = new Run();
        run.builder.command().add(program.toString());
        run.builder.command().addAll(List.of(arguments));
        return run;
    }

    public Run in(Path folder) {
        builder.directory(folder.toFile());
        return this;
    }

    public Run environment(String name, String value) {
        builder.environment().put(name, value);
        return this;
    }

    public Run input(String text) {
        input = text;
        return this;
    }

    public Result finish() {
        try (Scratch scratch = new Scratch()) {
            Path output = scratch.folder().resolve("output");
            Path typed = Files.writeString(scratch.folder().resolve("input"), input);
            try (Child child = new Child(builder.redirectInput(typed.toFile()), output)) {
                return new Result(child.awaitExit(TIMEOUT), child.output());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
