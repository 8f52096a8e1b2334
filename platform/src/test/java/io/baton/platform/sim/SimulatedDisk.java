package io.baton.platform.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A host's files, in memory, without links or owners. It can fill up, and it can lose power, which takes what was not
 * synced.
 */
public final class SimulatedDisk implements Disk {
    private static final Path ROOT = Path.of("/");
    private static final int OWNER_WRITES = 0200;
    private static final int OWNER_EXECUTES = 0100;

    /** A file or a folder, apart from its name. */
    static final class Inode {
        final boolean isFolder;
        int mode;
        byte[] bytes = new byte[0];
        int size;
        /** The content at the last sync. */
        byte[] synced = bytes;

        Inode(boolean isFolder) {
            this.isFolder = isFolder;
            mode = isFolder ? 0755 : 0644;
        }

        void sync() {
            synced = Arrays.copyOf(bytes, size);
        }

        /** An append may be torn at any byte. Any other change is there whole, or not at all. */
        private void losePower(Random random) {
            int kept = synced.length;
            if (size >= kept && Arrays.equals(bytes, 0, kept, synced, 0, kept)) {
                size = kept + random.nextInt(size - kept + 1);
            } else if (random.nextBoolean()) {
                bytes = synced.clone();
                size = kept;
            }
        }
    }

    /** What all the views of one disk share. */
    private static final class Volume {
        final NavigableMap<Path, Inode> inodes = new TreeMap<>(Map.of(ROOT, new Inode(true)));
        /** The files as of each folder's last sync. Folders themselves are never lost. */
        final NavigableMap<Path, Inode> syncedFiles = new TreeMap<>();

        final Set<Path> mountPoints = new HashSet<>();

        long temporaryNames;
        boolean isFull;
        Consumer<Path> beforeReading = file -> {};
    }

    private final Volume volume;
    private final NavigableMap<Path, Inode> inodes;
    private final BooleanSupplier userIsAlive;

    /** An empty disk. */
    public SimulatedDisk() {
        this(new Volume(), () -> true);
    }

    private SimulatedDisk(Volume volume, BooleanSupplier userIsAlive) {
        this.volume = volume;
        inodes = volume.inodes;
        this.userIsAlive = userIsAlive;
    }

    /** Every file's content, by path, with one char for each byte. */
    public Map<Path, String> contents() {
        Map<Path, String> contents = new TreeMap<>();
        inodes.forEach((path, inode) -> {
            if (!inode.isFolder) {
                contents.put(path, new String(inode.bytes, 0, inode.size, ISO_8859_1));
            }
        });
        return contents;
    }

    /** What a loss of power is sure to leave of a file, with one char for each byte; empty if that is nothing. */
    public String syncedContent(Path file) {
        Inode inode = volume.syncedFiles.get(absolute(file));
        return inode == null ? "" : new String(inode.synced, ISO_8859_1);
    }

    /** While it is full, a write that would lengthen a file stores half of its bytes and fails. */
    public void setFull(boolean full) {
        volume.isFull = full;
    }

    /** The step runs, and may wait, whenever a file is about to be opened for reading. */
    public void beforeReading(Consumer<Path> step) {
        volume.beforeReading = step;
    }

    /** Makes the file a mount point of its own, which a rename cannot replace. */
    public void mountAlone(Path file) {
        volume.mountPoints.add(absolute(file));
    }

    /** Puts everything on the disk for good, as the kernel does in time. */
    public void syncEverything() {
        volume.syncedFiles.clear();
        inodes.forEach((path, inode) -> {
            if (!inode.isFolder) {
                inode.sync();
                volume.syncedFiles.put(path, inode);
            }
        });
    }

    /** Loses some of what was not synced: the ends of files, and a folder's new, renamed and deleted names. */
    public void losePower(Random random) {
        inodes.forEach((path, inode) -> {
            if (inode.isFolder && random.nextBoolean()) {
                syncNamesIn(path);
            }
        });
        inodes.values().removeIf(inode -> !inode.isFolder);
        inodes.putAll(volume.syncedFiles);
        volume.syncedFiles.values().forEach(inode -> inode.losePower(random));
        syncEverything();
    }

    @Override
    public OpenFile open(Path file, Access access) throws IOException {
        if (access == Access.READ) {
            volume.beforeReading.accept(file);
        }
        requireLiveUser();
        if (access == Access.CREATE && exists(file)) {
            throw new FileAlreadyExistsException(file.toString());
        }
        if ((access == Access.CREATE || access == Access.OVERWRITE) && !exists(file)) {
            add(file, new Inode(false));
        }
        Inode inode = existing(file);
        if (inode.isFolder) {
            throw new FileSystemException(file.toString(), null, "Is a directory");
        }
        if (access == Access.OVERWRITE) {
            inode.size = 0;
        }
        return new SimulatedFile(this, inode, access);
    }

    @Override
    public boolean exists(Path path) {
        return find(path) != null;
    }

    @Override
    public boolean isFile(Path path) {
        return exists(path) && !find(path).isFolder;
    }

    @Override
    public boolean isFolder(Path path) {
        return exists(path) && find(path).isFolder;
    }

    @Override
    public boolean isSymbolicLink(Path path) {
        return false;
    }

    @Override
    public boolean isWritable(Path path) {
        return exists(path) && (find(path).mode & OWNER_WRITES) != 0;
    }

    @Override
    public boolean isExecutable(Path path) {
        return exists(path) && (find(path).mode & OWNER_EXECUTES) != 0;
    }

    @Override
    public long sizeOrZero(Path file) {
        return exists(file) ? find(file).size : 0;
    }

    @Override
    public List<Path> list(Path folder) throws IOException {
        if (!existing(folder).isFolder) {
            throw new NotDirectoryException(folder.toString());
        }
        return inodes.keySet().stream()
                .filter(path -> absolute(folder).equals(path.getParent()))
                .map(path -> folder.resolve(path.getFileName()))
                .toList();
    }

    @Override
    public void createFolders(Path folder) throws IOException {
        if (isFile(folder)) {
            throw new FileAlreadyExistsException(folder.toString());
        }
        if (!exists(folder)) {
            createFolders(absolute(folder).getParent());
            add(folder, new Inode(true));
        }
    }

    @Override
    public void rename(Path from, Path to) throws IOException {
        Inode moved = existing(from);
        if (moved.isFolder || isFolder(to)) {
            throw new FileSystemException(from.toString(), to.toString(), "Is a directory");
        }
        if (volume.mountPoints.contains(absolute(to))) {
            throw new FileSystemException(from.toString(), to.toString(), "Device or resource busy");
        }
        add(to, moved);
        if (!absolute(from).equals(absolute(to))) {
            inodes.remove(absolute(from));
        }
    }

    @Override
    public boolean delete(Path path) throws IOException {
        requireLiveUser();
        if (isFolder(path) && !list(path).isEmpty()) {
            throw new DirectoryNotEmptyException(path.toString());
        }
        volume.syncedFiles.keySet().removeIf(file -> absolute(path).equals(file.getParent()));
        return inodes.remove(absolute(path)) != null;
    }

    @Override
    public void syncFolder(Path folder) throws IOException {
        requireLiveUser();
        existing(folder);
        syncNamesIn(absolute(folder));
    }

    @Override
    public void setGroup(Path path, String group) throws IOException {
        throw new IOException("there is no group " + group);
    }

    @Override
    public void setMode(Path path, int mode) throws IOException {
        requireLiveUser();
        existing(path).mode = mode;
    }

    @Override
    public void copyAccessRights(Path from, Path to) throws IOException {
        if (exists(from)) {
            setMode(to, find(from).mode);
        }
    }

    @Override
    public Path workingFolder() {
        return ROOT;
    }

    @Override
    public Path realPath(Path path) throws IOException {
        existing(path);
        return absolute(path);
    }

    @Override
    public Path followLinks(Path file) {
        return absolute(file);
    }

    @Override
    public Path temporaryBeside(Path file) {
        return file.resolveSibling("temp-" + ++volume.temporaryNames + ".tmp");
    }

    /** The same files, for a process that can change nothing once it is dead. */
    SimulatedDisk usedWhile(BooleanSupplier isAlive) {
        return new SimulatedDisk(volume, isAlive);
    }

    public boolean isFull() {
        return volume.isFull;
    }

    void requireLiveUser() throws IOException {
        if (!userIsAlive.getAsBoolean()) {
            throw new IOException("The process was killed");
        }
    }

    private void syncNamesIn(Path folder) {
        volume.syncedFiles.keySet().removeIf(path -> folder.equals(path.getParent()));
        inodes.forEach((path, inode) -> {
            if (!inode.isFolder && folder.equals(path.getParent())) {
                volume.syncedFiles.put(path, inode);
            }
        });
    }

    private void add(Path path, Inode inode) throws IOException {
        requireLiveUser();
        if (!isFolder(absolute(path).getParent())) {
            throw new NoSuchFileException(path.toString());
        }
        inodes.put(absolute(path), inode);
    }

    private Inode existing(Path path) throws NoSuchFileException {
        if (!exists(path)) {
            throw new NoSuchFileException(path.toString());
        }
        return find(path);
    }

    private Inode find(Path path) {
        return inodes.get(absolute(path));
    }

    private static Path absolute(Path path) {
        return ROOT.resolve(path).normalize();
    }
}
