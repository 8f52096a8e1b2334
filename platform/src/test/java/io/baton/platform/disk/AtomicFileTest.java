package io.baton.platform.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.Disk;
import io.baton.platform.jdk.JdkDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
    private static final byte[] NEW = "new".getBytes(UTF_8);

    private final Disk disk = new JdkDisk();

    @TempDir
    Path folder;

    @Test
    void oldContentStaysUntilTheCommit() throws IOException {
        Path file = Files.writeString(folder.resolve("state"), "old");
        try (AtomicFile replacement = AtomicFile.replacing(disk, file)) {
            replacement.content().write(ByteBuffer.wrap(NEW));
            assertThat(file).hasContent("old");
            replacement.commit();
        }
        assertThat(file).hasContent("new");
        assertThat(folder.toFile().list()).containsExactly("state");
    }

    @Test
    void abandonedContentLeavesNoTrace() throws IOException {
        try (AtomicFile replacement = AtomicFile.replacing(disk, folder.resolve("state"))) {
            replacement.content().write(ByteBuffer.wrap(NEW));
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void keepsLinkAndPermissions() throws IOException {
        Path file = Files.writeString(folder.resolve("real"), "old");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("real"));

        AtomicFile.replace(disk, link, NEW);

        assertThat(link).isSymbolicLink();
        assertThat(file).hasContent("new");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-r-----");
    }
}
