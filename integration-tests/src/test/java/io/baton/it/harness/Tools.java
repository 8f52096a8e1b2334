package io.baton.it.harness;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.opentest4j.TestAbortedException;

/** Finds programs, where scripts/test unpacked them or installed. A missing one skips the test, but fails it in CI. */
public final class Tools {
    private Tools() {}

    public static Path projectHome() {
        return Path.of(requireNonNull(System.getProperty("baton.home"), "The property baton.home is not set"));
    }

    public static Path script(String name) {
        return projectHome().resolve("scripts").resolve(name);
    }

    /** A program such as redis-cli or redis-check-rdb. */
    public static Path require(String name) {
        return candidates(name).findFirst().orElseThrow(() -> missing(name));
    }

    /** A Python interpreter that can import the redis package. */
    public static Path pythonWithRedis() {
        return candidates("python3")
                .filter(python -> Run.of(python, "-c", "import redis").finish().exitCode() == 0)
                .findFirst()
                .orElseThrow(() -> missing("python3-redis"));
    }

    /** A file of one of Debian's packages, such as etc/redis/redis.conf. */
    public static Path packagedFile(String path) {
        return Stream.of(projectHome().resolve(".cache/root"), Path.of("/"))
                .map(root -> root.resolve(path))
                .filter(Files::isReadable)
                .findFirst()
                .orElseThrow(() -> missing(path));
    }

    private static Stream<Path> candidates(String name) {
        Stream<Path> searchPath = Stream.of(
                        System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(Path::of);
        return Stream.concat(Stream.of(projectHome().resolve(".cache/bin")), searchPath)
                .map(folder -> folder.resolve(name))
                .filter(Files::isExecutable);
    }

    /** What to throw when a test cannot have something that it needs. */
    public static RuntimeException missing(String name) {
        String message = name + " is missing; scripts/test fetches it on Debian";
        return "true".equals(System.getenv("CI"))
                ? new IllegalStateException(message)
                : new TestAbortedException(message);
    }
}
