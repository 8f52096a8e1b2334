package io.baton.server.config;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/** Finds the files that an include line names. */
final class IncludePattern {
    private IncludePattern() {}

    /** Expands wildcards as a shell does: in order of name, without hidden files, and perhaps to nothing. */
    static List<Path> expand(Disk disk, Path folder, Path pattern) throws IOException {
        if (!hasWildcard(pattern)) {
            return List.of(folder.resolve(pattern));
        }
        List<Path> found = List.of(pattern.isAbsolute() ? requireNonNull(pattern.getRoot()) : folder);
        for (Path part : pattern) {
            List<Path> deeper = new ArrayList<>();
            for (Path parent : found) {
                deeper.addAll(
                        hasWildcard(part) ? children(disk, parent, part.toString()) : List.of(parent.resolve(part)));
            }
            found = deeper;
        }
        return found.stream().filter(disk::isFile).sorted().toList();
    }

    private static List<Path> children(Disk disk, Path parent, String glob) throws IOException {
        List<Path> children = new ArrayList<>();
        if (!disk.isFolder(parent)) {
            return children;
        }
        try {
            PathMatcher matcher = parent.getFileSystem().getPathMatcher("glob:" + glob.replace("{", "\\{"));
            for (Path entry : disk.list(parent)) {
                Path name = requireNonNull(entry.getFileName());
                if (matcher.matches(name)
                        && (glob.startsWith(".") || !name.toString().startsWith("."))) {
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
