package io.baton.it.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;

/** A memory limit for one node, in a cgroup below this JVM's own. The kernel kills a node that exceeds it. */
public final class MemoryCgroup {
    private static final Path ROOT = Path.of("/sys/fs/cgroup");

    private MemoryCgroup() {}

    /** Has the node start under the limit. Returns false if this user or system can make no such cgroup. */
    public static boolean confine(Nodes nodes, Node node, long limitBytes) {
        try {
            List<String> memberships = Files.readAllLines(Path.of("/proc/self/cgroup"));
            Optional<String> version1 = pathAfter(":memory:", memberships);
            Path own = version1.isPresent()
                    ? Path.of(ROOT + "/memory" + version1.get())
                    : Path.of(ROOT + pathAfter("0::", memberships).orElse(""));
            Path group = Files.createDirectory(own.resolve("baton-test-" + node.port()));
            nodes.afterTest(() -> {
                node.kill();
                Node.eventually().until(() -> group.toFile().delete());
            });
            Path limit = group.resolve(version1.isPresent() ? "memory.limit_in_bytes" : "memory.max");
            Files.writeString(limit, Long.toString(limitBytes), StandardOpenOption.WRITE);
            node.startedThrough(
                    "sh",
                    "-c",
                    "echo $$ >\"$0\" && exec \"$@\"",
                    group.resolve("cgroup.procs").toString());
            return true;
        } catch (IOException refused) {
            return false;
        }
    }

    private static Optional<String> pathAfter(String marker, List<String> lines) {
        return lines.stream()
                .filter(line -> line.contains(marker))
                .map(line -> line.substring(line.indexOf(marker) + marker.length()))
                .findFirst();
    }
}
