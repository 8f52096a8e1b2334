package io.baton.server.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/** The files that an include line names. */
final class IncludePattern {
    private IncludePattern() {}

    /** Expands wildcards as a shell does: in order of name, without hidden files, and perhaps to nothing. */
    static List<Path> expand(Path folder, Path pattern) throws IOException {
        if (!hasWildcard(pattern)) {
            return List.of(folder.resolve(pattern));
        }
        List<Path> found = List.of(pattern.isAbsolute() ? requireNonNull(pattern.getRoot()) : folder);
        for (Path part : pattern) {
            List<Path> deeper = new ArrayList<>();
            for (Path parent : found) {
                deeper.addAll(hasWildcard(part) ? children(parent, part.toString()) : List.of(parent.resolve(part)));
            }
            found = deeper;
        }
        return found.stream().filter(Files::isRegularFile).sorted().toList();
    }

    private static List<Path> children(Path parent, String glob) throws IOException {
        List<Path> children = new ArrayList<>();
        if (!Files.isDirectory(parent)) {
            return children;
        }
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(parent, glob.replace("{", "\\{"))) {
            for (Path entry : entries) {
                if (glob.startsWith(".") || !String.valueOf(entry.getFileName()).startsWith(".")) {
                    children.add(entry);
                }
            }
        } catch (PatternSyntaxException e) {
            throw new ConfigException("the pattern is not valid: " + e.getDescription(), e);
        }
        return children;
    }

    private static boolean hasWildcard(Path path) {
        return path.toString().chars().anyMatch(character -> "*?[".indexOf(character) >= 0);
    }
}
