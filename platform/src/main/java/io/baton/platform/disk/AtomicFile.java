package io.baton.platform.disk;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/**
 * New content for a file. Until {@link #commit()} returns, a reader or a crash finds the old content whole; afterwards,
 * the new. Closing without a commit abandons the new content.
 */
public final class AtomicFile implements Closeable {
    /** The new content was written, but could not take the file's name. */
    static final class RenameFailure extends IOException {
        private static final long serialVersionUID = 1;

        RenameFailure(IOException cause) {
            super(DiskErrors.reason(cause), cause);
        }
    }

    private final Disk disk;
    private final Path target;
    private final Path temporary;
    private final OpenFile content;

    private AtomicFile(Disk disk, Path target) throws IOException {
        this.disk = disk;
        this.target = target;
        temporary = disk.temporaryBeside(target);
        content = disk.open(temporary, Disk.Access.CREATE);
    }

    /** Starts to replace or create a file. A symbolic link stays, and the file that it points to is replaced. */
    public static AtomicFile replacing(Disk disk, Path file) throws IOException {
        var replacement = new AtomicFile(disk, disk.followLinks(file));
        try {
            // Before the first byte, since the content may be secret.
            disk.copyAccessRights(replacement.target, replacement.temporary);
        } catch (IOException e) {
            replacement.abandon();
            throw e;
        }
        return replacement;
    }

    /** Replaces a small file in one step. */
    public static void replace(Disk disk, Path file, byte[] content) throws IOException {
        try (AtomicFile replacement = replacing(disk, file)) {
            replacement.content.write(ByteBuffer.wrap(content));
            replacement.commit();
        }
    }

    /** The new content, to write and to sync in steps. Leave it open. */
    public OpenFile content() {
        return content;
    }

    public void commit() throws IOException {
        content.sync();
        content.close();
        try {
            disk.rename(temporary, target);
        } catch (IOException failure) {
            throw new RenameFailure(failure);
        }
        disk.syncFolder(requireNonNull(target.getParent()));
    }

    /** Deletes what was written. Does nothing after a commit. */
    public void abandon() throws IOException {
        try {
            content.close();
        } finally {
            disk.delete(temporary);
        }
    }

    @Override
    public void close() throws IOException {
        abandon();
    }
}
