package io.baton.server.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.platform.disk.AtomicFile;
import io.baton.protocol.Bytes;
import io.baton.server.aof.Manifest.Kind;
import io.baton.server.aof.Manifest.Part;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder with the parts and their manifest. A part is whole and on disk before the manifest names it, and the
 * manifest is replaced in one step, so a crash at any moment leaves one history. The methods block.
 */
final class AofFolder {
    private static final Logger LOG = LoggerFactory.getLogger(AofFolder.class);
    private static final String INCREMENT_SUFFIX = ".incr.aof";

    private final Disk disk;
    private final Path folder;
    private final Path singleFile;
    private final String name;
    private long lastIncrementSequence;

    AofFolder(Config config, Disk disk) {
        this.disk = disk;
        name = config.get(AofOptions.FILE_NAME);
        folder = config.path(config.get(AofOptions.FOLDER_NAME));
        singleFile = config.path(name);
    }

    Path path() {
        return folder;
    }

    Path manifestFile() {
        return file(name + ".manifest");
    }

    /** Where a base is written before it is installed. */
    Path draftBase(long number) {
        return file("temp-" + name + "." + number + ".base");
    }

    void create() throws IOException {
        if (!disk.isFolder(folder)) {
            disk.createFolders(folder);
            disk.syncFolder(requireNonNull(folder.getParent()));
        }
    }

    /** The files that hold the data, in order. A single file from before Redis 7 is moved in first. */
    List<Path> filesToLoad() throws IOException {
        Manifest manifest = readManifest();
        Manifest upgraded = Manifest.EMPTY.with(new Part(name, 1, Kind.BASE));
        boolean wasInterrupted = manifest.equals(upgraded) && !disk.exists(file(name));
        if (disk.isFile(singleFile) && (manifest.live().isEmpty() || wasInterrupted)) {
            create();
            manifest = upgraded;
            write(manifest);
            rename(singleFile, name);
            disk.syncFolder(folder);
            LOG.info(
                    "Successfully migrated an old-style AOF file ({}) into the AOF directory ({}).",
                    singleFile.getFileName(),
                    folder.getFileName());
        }
        return manifest.live().stream().map(part -> file(part.name())).toList();
    }

    /** The same files, wherever they are now. It changes nothing. */
    List<Path> filesAsTheyAre() throws IOException {
        List<Path> parts =
                readManifest().live().stream().map(part -> file(part.name())).toList();
        return parts.isEmpty() && disk.isFile(singleFile) ? List.of(singleFile) : parts;
    }

    /** At the start: goes on with the last increment, and creates what is missing. */
    void resume(IncrementFile increment, Bytes emptyBase, boolean isDump) throws IOException {
        create();
        removeDrafts();
        Manifest manifest = readManifest();
        if (manifest.live().isEmpty()) {
            Part base = nextBase(manifest, isDump);
            LOG.info("Creating AOF base file {} on server start", base.name());
            AtomicFile.replace(disk, file(base.name()), emptyBase.toArray());
            manifest = manifest.with(base);
        }
        Optional<Part> last = manifest.last(Kind.INCREMENT);
        if (last.isPresent()) {
            LOG.info("Opening AOF incr file {} on server start", last.get().name());
            increment.open(file(last.get().name()));
            // The last run may have died before it synced what was just loaded.
            increment.sync();
        } else {
            addIncrement(manifest, increment, "server start");
        }
    }

    /** Sends later writes to a new increment of the same history. If that fails, they go on in the old one. */
    void rotate(IncrementFile increment) throws IOException {
        Manifest manifest = readManifest();
        if (manifest.live().isEmpty()) {
            LOG.warn("The AOF manifest {} has vanished; this rewrite brings it back.", manifestFile());
            beginHistory(increment);
        } else {
            increment.sync();
            addIncrement(manifest, increment, "background rewrite");
        }
    }

    /** Sends later writes to an increment that no manifest names until the base before it is installed. */
    void beginHistory(IncrementFile increment) throws IOException {
        close(increment);
        create();
        // A manifest that cannot be read should fail the rewrite now, not after the whole base is written.
        readManifest();
        LOG.info(
                "Creating AOF incr file {} on background rewrite",
                draftIncrement().getFileName());
        disk.write(draftIncrement(), new byte[0]);
        increment.open(draftIncrement());
    }

    /** Makes this base, with the open increment if there is one, the whole history. */
    void install(Path draft, boolean isDump, IncrementFile increment) throws IOException {
        Manifest manifest = readManifest();
        List<Part> current = new ArrayList<>(List.of(nextBase(manifest, isDump)));
        increment.sync();
        rename(draft, current.get(0).name());
        LOG.info(
                "Successfully renamed the temporary AOF base file {} into {}",
                draft.getFileName(),
                current.get(0).name());
        if (increment.isAt(draftIncrement())) {
            Part listed = nextIncrement(manifest);
            increment.movedTo(rename(draftIncrement(), listed.name()));
            current.add(listed);
            LOG.info(
                    "Successfully renamed the temporary AOF incr file {} into {}",
                    draftIncrement().getFileName(),
                    listed.name());
        } else if (increment.isOpen()) {
            current.add(manifest.last(Kind.INCREMENT)
                    .filter(last -> increment.isAt(file(last.name())))
                    .orElseThrow(() -> new AofException(manifestFile() + " was changed during the rewrite")));
        }
        disk.syncFolder(folder);
        write(manifest.replacedBy(current));
    }

    void close(IncrementFile increment) throws IOException {
        increment.close();
        disk.delete(draftIncrement());
    }

    /** The total size of the parts that hold the data. */
    long size() throws IOException {
        return readManifest().live().stream()
                .mapToLong(part -> disk.sizeOrZero(file(part.name())))
                .sum();
    }

    /** Freeing a large file takes long and happens when it is closed, so {@code closer} gets each one still open. */
    void removeHistory(Consumer<OpenFile> closer) throws IOException {
        Manifest manifest = readManifest();
        Set<String> live = manifest.live().stream().map(Part::name).collect(Collectors.toSet());
        for (Part old : manifest.all(Kind.HISTORY)) {
            if (!live.contains(old.name()) && disk.isFile(file(old.name()))) {
                LOG.info("Removing the history file {} in the background", old.name());
                OpenFile held = disk.open(file(old.name()), Disk.Access.READ);
                try {
                    disk.delete(file(old.name()));
                } finally {
                    closer.accept(held);
                }
            }
        }
        if (!manifest.all(Kind.HISTORY).isEmpty() && !live.isEmpty()) {
            write(new Manifest(manifest.live()));
        }
    }

    private void addIncrement(Manifest manifest, IncrementFile increment, String occasion) throws IOException {
        Part next = nextIncrement(manifest);
        LOG.info("Creating AOF incr file {} on {}", next.name(), occasion);
        // A file of this name is in no manifest, so it is what a crash left.
        disk.write(file(next.name()), new byte[0]);
        disk.syncFolder(folder);
        write(manifest.with(next));
        increment.open(file(next.name()));
    }

    private Part nextBase(Manifest manifest, boolean isDump) {
        long sequence = 1 + manifest.last(Kind.BASE).map(Part::sequence).orElse(0L);
        return new Part(name + "." + sequence + (isDump ? ".base.rdb" : ".base.aof"), sequence, Kind.BASE);
    }

    private Part nextIncrement(Manifest manifest) {
        long sequence = lastIncrementSequence + 1;
        Set<String> taken = manifest.parts().stream().map(Part::name).collect(Collectors.toSet());
        while (taken.contains(name + "." + sequence + INCREMENT_SUFFIX)) {
            sequence++;
        }
        return new Part(name + "." + sequence + INCREMENT_SUFFIX, sequence, Kind.INCREMENT);
    }

    private Manifest readManifest() throws IOException {
        try {
            Manifest manifest = Manifest.parse(ConfigText.readLines(disk, manifestFile()));
            manifest.last(Kind.INCREMENT)
                    .ifPresent(last -> lastIncrementSequence = Math.max(lastIncrementSequence, last.sequence()));
            return manifest;
        } catch (NoSuchFileException absent) {
            return Manifest.EMPTY;
        } catch (AofException malformed) {
            throw new AofException("*** FATAL AOF MANIFEST FILE ERROR *** in " + manifestFile() + ": "
                    + malformed.getMessage() + ". Correct it, or restore the folder from a backup");
        }
    }

    private void write(Manifest manifest) throws IOException {
        AtomicFile.replace(disk, manifestFile(), manifest.format().getBytes(ISO_8859_1));
    }

    private void removeDrafts() throws IOException {
        String drafts = Pattern.quote(ConfigText.toUnicode("temp-" + name)) + "\\.(\\d+\\.base|incr)";
        for (Path file : disk.list(folder)) {
            if (String.valueOf(file.getFileName()).matches(drafts)) {
                disk.delete(file);
            }
        }
    }

    private Path rename(Path from, String to) throws IOException {
        disk.rename(from, file(to));
        return file(to);
    }

    private Path draftIncrement() {
        return file("temp-" + name + ".incr");
    }

    private Path file(String fileName) {
        return folder.resolve(ConfigText.toPath(fileName));
    }
}
