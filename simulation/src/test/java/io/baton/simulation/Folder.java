package io.baton.simulation;

import io.baton.platform.sim.SimulatedDisk;
import io.baton.server.harness.SimulatedNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;

/** A node's {@code dir}, as its operator handles it and as the rules read it. */
final class Folder {
    private static final Path DUMP = SimulatedNode.FOLDER.resolve("dump.rdb");
    private static final Path AOF_FOLDER = SimulatedNode.FOLDER.resolve("appendonlydir");
    private static final Pattern LIVE_AOF_PART = Pattern.compile("^file (\\S+) .*type [bi]", Pattern.MULTILINE);
    private static final Pattern WATCHERS = Pattern.compile("^(sentinels [1-9]|watchers )", Pattern.MULTILINE);
    /** A torn file may end inside a transaction, which has so many writes. */
    private static final int WRITES_IN_A_TORN_END = 2;

    private final SimulatedNode node;
    private final SimulatedDisk disk;
    private final List<Map<Path, String>> backups = new ArrayList<>();
    private String originalConfiguration;

    Folder(SimulatedNode node) {
        this.node = node;
        disk = node.disk();
        originalConfiguration = node.read(node.configFile());
        disk.syncEverything();
    }

    /** The lines of the configuration file that begin so. */
    List<String> configured(String start) {
        return node.read(node.configFile())
                .lines()
                .filter(line -> line.startsWith(start))
                .toList();
    }

    /** A server that does not know of any sentinel changes its role as Redis does. */
    boolean saysThatSentinelsWatch() {
        return disk.exists(node.stateFile())
                && WATCHERS.matcher(node.read(node.stateFile())).find();
    }

    /** The writes that a server is sure to load if it starts now. */
    List<String> writesToLoad(boolean isAppendOnly) {
        Map<Path, String> files = disk.contents();
        if (!isAppendOnly) {
            return Writes.foundIn(files.getOrDefault(DUMP, ""));
        }
        List<String> writes = LIVE_AOF_PART
                .matcher(files.getOrDefault(AOF_FOLDER.resolve("appendonly.aof.manifest"), ""))
                .results()
                .flatMap(part -> Writes.foundIn(files.getOrDefault(AOF_FOLDER.resolve(part.group(1)), "")).stream())
                .toList();
        return writes.subList(0, Math.max(0, writes.size() - WRITES_IN_A_TORN_END));
    }

    List<String> writesInRollbackFiles() {
        return disk.contents().entrySet().stream()
                .filter(file -> file.getKey().getFileName().toString().matches("rollback-.*\\.(resp|rdb)"))
                .flatMap(file -> Writes.foundIn(file.getValue()).stream())
                .toList();
    }

    void backUp() {
        Map<Path, String> files = disk.contents();
        files.keySet().removeIf(file -> !holdsKeys(file));
        backups.add(files);
    }

    /** Puts back the dump and the append-only file of some earlier time, and leaves the other files as they are. */
    void restoreBackup(Random random) {
        edit(() -> {
            disk.contents().keySet().stream().filter(Folder::holdsKeys).forEach(this::delete);
            backups.get(random.nextInt(backups.size())).forEach(node::write);
        });
    }

    /** Changes the operator's own copy, and leaves the node's file alone. */
    void addToOriginalConfiguration(String line) {
        originalConfiguration += line + "\n";
    }

    void restoreOriginalConfiguration() {
        edit(() -> node.write(node.configFile(), originalConfiguration));
    }

    /** Appends the original line again, as the start scripts of containers do. */
    void repeatMonitorLine() {
        edit(() -> originalConfiguration
                .lines()
                .filter(line -> line.startsWith("sentinel monitor"))
                .forEach(node::configure));
    }

    /** Leaves only the configuration file. */
    void wipe() {
        edit(() -> dataFiles().keySet().forEach(this::delete));
    }

    /** Takes all but the configuration file. */
    void copyFrom(Folder source) {
        Map<Path, String> files = source.dataFiles();
        wipe();
        edit(() -> files.forEach(node::write));
    }

    /** An operator makes room for a change, and syncs it. */
    private void edit(Runnable change) {
        boolean wasFull = disk.isFull();
        disk.setFull(false);
        change.run();
        disk.syncEverything();
        disk.setFull(wasFull);
    }

    private Map<Path, String> dataFiles() {
        Map<Path, String> files = disk.contents();
        files.remove(node.configFile());
        return files;
    }

    private static boolean holdsKeys(Path file) {
        return file.equals(DUMP) || file.startsWith(AOF_FOLDER);
    }

    private void delete(Path file) {
        try {
            disk.delete(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
