package io.baton.platform.disk;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Rewrites a text file that an operator provides, such as a configuration. A container is often given one as a mount of
 * its own, or in a folder that it may not change, and such a file can be written but not replaced.
 */
public final class SettingsFile {
    private SettingsFile() {}

    /**
     * Replaces the file atomically if that is possible, and otherwise writes it in place. A full disk leaves the old
     * content either way, but a crash of the host may tear a write in place.
     */
    public static void rewrite(Disk disk, Path file, byte[] content) throws IOException {
        if (disk.isFile(file) && !canCreateBeside(disk, file)) {
            overwrite(disk, file, content);
            return;
        }
        try {
            AtomicFile.replace(disk, file, content);
        } catch (AtomicFile.RenameFailure failure) {
            if (!disk.isFile(file)) {
                throw failure;
            }
            overwrite(disk, file, content);
        }
    }

    /** Whether the permissions allow a rewrite. The disk may still be full. */
    public static boolean mayRewrite(Disk disk, Path file) {
        try {
            return disk.exists(file) ? disk.isWritable(file) : canCreateBeside(disk, file);
        } catch (IOException unreachable) {
            return false;
        }
    }

    private static boolean canCreateBeside(Disk disk, Path file) throws IOException {
        return disk.isWritable(requireNonNull(disk.followLinks(file).getParent()));
    }

    /** Between any two steps the file holds the old text or the new, followed by nothing but empty lines. */
    private static void overwrite(Disk disk, Path file, byte[] content) throws IOException {
        try (OpenFile opened = disk.open(file, Disk.Access.UPDATE)) {
            int oldSize = Math.toIntExact(opened.size());
            byte[] padded = Arrays.copyOf(content, Math.max(oldSize, content.length));
            Arrays.fill(padded, content.length, padded.length, (byte) '\n');
            if (content.length > oldSize) {
                claimSpace(opened, oldSize, content.length);
            }
            opened.seek(0);
            opened.write(ByteBuffer.wrap(padded));
            opened.sync();
            if (content.length < oldSize) {
                opened.truncate(content.length);
                opened.sync();
            }
        }
    }

    private static void claimSpace(OpenFile file, int oldSize, int newSize) throws IOException {
        try {
            file.seek(oldSize);
            file.write(ByteBuffer.wrap("\n".repeat(newSize - oldSize).getBytes(US_ASCII)));
            file.sync();
        } catch (IOException noRoom) {
            file.truncate(oldSize);
            throw noRoom;
        }
    }
}
