package io.baton.server.replication;

import io.baton.server.harness.SimulatedNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** What operators and accidents do to a stopped server's folder. */
final class Folders {
    static final Path DUMP = Path.of("dump.rdb");

    private Folders() {}

    /** Leaves only the configuration file, as a container without a volume does. */
    static void wipe(SimulatedNode server) {
        files(server, "").stream()
                .filter(file -> !file.equals(server.configFile()))
                .forEach(file -> delete(server, file));
    }

    static void deleteDump(SimulatedNode server) {
        delete(server, SimulatedNode.FOLDER.resolve(DUMP));
    }

    static void copy(SimulatedNode from, SimulatedNode to) {
        from.disk().contents().forEach(to::write);
    }

    /** Those whose name holds this text, in order. */
    static List<Path> files(SimulatedNode server, String namePart) {
        return server.disk().contents().keySet().stream()
                .filter(file -> file.getFileName().toString().contains(namePart))
                .sorted()
                .toList();
    }

    static List<Path> rollbacks(SimulatedNode server) {
        return files(server, "rollback-");
    }

    private static void delete(SimulatedNode server, Path file) {
        try {
            server.disk().delete(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
