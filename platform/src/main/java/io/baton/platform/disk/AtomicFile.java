package io.baton.platform.disk;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.concurrent.ThreadLocalRandom;

/**
 * New content for a file. Until {@link #commit()} returns, a reader or a crash finds the old content whole; afterwards,
 * the new. Closing without a commit abandons the new content.
 */
public final class AtomicFile implements Closeable {
    private static final int MAX_LINKS = 40;

    private final Path target;
    private final Path temporary;
    private final FileChannel channel;

    private AtomicFile(Path target, Path temporary) throws IOException {
        this.target = target;
        this.temporary = temporary;
        this.channel = FileChannel.open(
                temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    /** Starts to replace or create a file. A symbolic link stays, and the file that it points to is replaced. */
    public static AtomicFile replacing(Path file) throws IOException {
        Path target = followLinks(file.toAbsolutePath());
        String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
        var replacement = new AtomicFile(target, target.resolveSibling("temp-" + unique + ".tmp"));
        try {
            // Before the first byte, since the content may be secret.
            replacement.copyAccessRights();
        } catch (IOException e) {
            replacement.abandon();
            throw e;
        }
        return replacement;
    }

    /** Replaces a small file in one step. */
    public static void replace(Path file, byte[] content) throws IOException {
        try (AtomicFile replacement = replacing(file)) {
            replacement.write(ByteBuffer.wrap(content));
            replacement.commit();
        }
    }

    /** Makes the creation, renaming and deletion of a folder's files durable. */
    public static void syncFolder(Path folder) throws IOException {
        try (FileChannel entries = FileChannel.open(folder)) {
            entries.force(true);
        }
    }

    public void write(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    /** The new content, to read back or to sync in steps. Leave it open. */
    public FileChannel channel() {
        return channel;
    }

    /** An unbuffered stream into the new content. Leave it open. */
    public OutputStream stream() {
        return Channels.newOutputStream(channel);
    }

    public void commit() throws IOException {
        channel.force(true);
        channel.close();
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        syncFolder(requireNonNull(target.getParent()));
    }

    /** Deletes what was written. Does nothing after a commit. */
    public void abandon() throws IOException {
        try {
            channel.close();
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    @Override
    public void close() throws IOException {
        abandon();
    }

    private void copyAccessRights() throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
        if (view == null || !Files.exists(target)) {
            return;
        }
        PosixFileAttributes old = Files.readAttributes(target, PosixFileAttributes.class);
        view.setPermissions(old.permissions());
        try {
            view.setGroup(old.group());
            view.setOwner(old.owner());
        } catch (FileSystemException notPermitted) {
            // Only root may give a file away; anyone else's replacement is their own.
        }
    }

    // Unlike Path.toRealPath, this follows a link to a file that does not exist yet.
    private static Path followLinks(Path file) throws IOException {
        Path current = file;
        for (int links = 0; Files.isSymbolicLink(current); links++) {
            if (links == MAX_LINKS) {
                throw new FileSystemException(file.toString(), null, "Too many levels of symbolic links");
            }
            current = current.resolveSibling(Files.readSymbolicLink(current));
        }
        return current;
    }
}
