package io.baton.platform.jdk;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The machine's file system. It has no state, so a program may use one before it has a loop. */
public final class JdkDisk implements Disk {
    private static final int MAX_LINKS = 40;

    @Override
    public OpenFile open(Path file, Access access) throws IOException {
        return new JdkFile(
                switch (access) {
                    case READ -> FileChannel.open(file);
                    case UPDATE -> FileChannel.open(file, WRITE);
                    case APPEND -> FileChannel.open(file, APPEND);
                    case OVERWRITE -> FileChannel.open(file, CREATE, TRUNCATE_EXISTING, WRITE);
                    case CREATE -> FileChannel.open(file, CREATE_NEW, WRITE);
                });
    }

    @Override
    public boolean exists(Path path) {
        return Files.exists(path);
    }

    @Override
    public boolean isFile(Path path) {
        return Files.isRegularFile(path);
    }

    @Override
    public boolean isFolder(Path path) {
        return Files.isDirectory(path);
    }

    @Override
    public boolean isSymbolicLink(Path path) {
        return Files.isSymbolicLink(path);
    }

    @Override
    public boolean isWritable(Path path) {
        return Files.isWritable(path);
    }

    @Override
    public boolean isExecutable(Path path) {
        return Files.isExecutable(path);
    }

    @Override
    public long sizeOrZero(Path file) {
        return file.toFile().length();
    }

    @Override
    public List<Path> list(Path folder) throws IOException {
        List<Path> found = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            entries.forEach(found::add);
        } catch (DirectoryIteratorException failure) {
            throw requireNonNull(failure.getCause());
        }
        return found;
    }

    @Override
    public void createFolders(Path folder) throws IOException {
        Files.createDirectories(folder);
    }

    @Override
    public void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public boolean delete(Path path) throws IOException {
        return Files.deleteIfExists(path);
    }

    @Override
    public void syncFolder(Path folder) throws IOException {
        try (FileChannel entries = FileChannel.open(folder)) {
            entries.force(true);
        }
    }

    @Override
    public void setGroup(Path path, String group) throws IOException {
        try {
            Files.setAttribute(
                    path,
                    "posix:group",
                    path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByGroupName(group));
        } catch (UserPrincipalNotFoundException unknown) {
            throw new IOException("there is no group " + group, unknown);
        }
    }

    @Override
    public void setMode(Path path, int mode) throws IOException {
        // The constants run from the owner's read bit down.
        Files.setPosixFilePermissions(
                path,
                Stream.of(PosixFilePermission.values())
                        .filter(permission -> (mode & (0400 >> permission.ordinal())) != 0)
                        .collect(Collectors.toSet()));
    }

    @Override
    public void copyAccessRights(Path from, Path to) throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
        if (view == null || !Files.exists(from)) {
            return;
        }
        PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
        view.setPermissions(old.permissions());
        try {
            view.setGroup(old.group());
            view.setOwner(old.owner());
        } catch (FileSystemException notPermitted) {
            // Only root may give a file away; anyone else's file stays their own.
        }
    }

    @Override
    public Path workingFolder() {
        return Path.of("").toAbsolutePath();
    }

    @Override
    public Path realPath(Path path) throws IOException {
        return path.toRealPath();
    }

    @Override
    public Path followLinks(Path file) throws IOException {
        Path current = file.toAbsolutePath();
        for (int links = 0; Files.isSymbolicLink(current); links++) {
            if (links == MAX_LINKS) {
                throw new FileSystemException(file.toString(), null, "Too many levels of symbolic links");
            }
            current = current.resolveSibling(Files.readSymbolicLink(current));
        }
        return current;
    }

    @Override
    public Path temporaryBeside(Path file) {
        return file.resolveSibling(
                "temp-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
    }
}
