package io.baton.platform;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.platform.Disk.Access;
import io.baton.platform.disk.AtomicFile;
import io.baton.platform.jdk.JdkDisk;
import io.baton.platform.sim.SimulatedDisk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the real and the simulated disk to one contract. */
class DiskTest {
    @Nested
    class Real extends Contract {
        @BeforeEach
        void useRealDisk(@TempDir Path temporary) throws IOException {
            use(new JdkDisk(), temporary.toRealPath());
        }
    }

    @Nested
    class Simulated extends Contract {
        @BeforeEach
        void useSimulatedDisk() throws IOException {
            use(new SimulatedDisk(), Path.of("/data"));
        }
    }

    abstract static class Contract {
        private Disk disk;
        private Path folder;
        private Path file;

        void use(Disk tested, Path home) throws IOException {
            disk = tested;
            folder = home;
            file = home.resolve("file");
            disk.createFolders(home);
            disk.write(file, "content".getBytes(UTF_8));
        }

        @Test
        void eachAccessWritesWhereItSays() throws IOException {
            write(file, Access.APPEND, "+");
            write(file, Access.UPDATE, "C");
            assertThat(textOf(file)).isEqualTo("Content+");
            write(file, Access.OVERWRITE, "new");
            assertThat(textOf(file)).isEqualTo("new");
            assertThatThrownBy(() -> disk.open(file, Access.CREATE)).isInstanceOf(FileAlreadyExistsException.class);
        }

        @Test
        void whatIsMissingSaysSo() {
            Path missing = folder.resolve("missing");
            for (Access access : List.of(Access.READ, Access.UPDATE, Access.APPEND)) {
                assertThatThrownBy(() -> disk.open(missing, access)).isInstanceOf(NoSuchFileException.class);
            }
            assertThatThrownBy(() -> disk.open(missing.resolve("file"), Access.CREATE))
                    .isInstanceOf(NoSuchFileException.class);
            assertThatThrownBy(() -> disk.rename(missing, file)).isInstanceOf(NoSuchFileException.class);
            assertThatThrownBy(() -> disk.list(missing)).isInstanceOf(NoSuchFileException.class);
            assertThatThrownBy(() -> disk.realPath(missing)).isInstanceOf(NoSuchFileException.class);
            assertThatThrownBy(() -> disk.syncFolder(missing)).isInstanceOf(NoSuchFileException.class);
            assertThat(disk.exists(missing)).isFalse();
            assertThat(disk.sizeOrZero(missing)).isZero();
        }

        @Test
        void readsFromAnyPositionToTheEnd() throws IOException {
            try (OpenFile opened = disk.open(file, Access.READ)) {
                opened.seek(3);
                assertThat(opened.read(ByteBuffer.allocate(2))).isEqualTo(2);
                assertThat(opened.input().readAllBytes()).asString().isEqualTo("nt");
                assertThat(opened.read(ByteBuffer.allocate(2))).isEqualTo(-1);
            }
        }

        @Test
        void appendsAfterWhatATruncationLeft() throws IOException {
            try (OpenFile opened = disk.open(file, Access.APPEND)) {
                opened.truncate(3);
                opened.write(UTF_8.encode("e"));
                opened.syncContent();
                assertThat(opened.size()).isEqualTo(4);
            }
            assertThat(textOf(file)).isEqualTo("cone");
        }

        @Test
        void anOpenFileOutlivesItsName() throws IOException {
            Path other = folder.resolve("other");
            try (OpenFile writer = disk.open(file, Access.APPEND);
                    InputStream reader = disk.read(file)) {
                disk.rename(file, other);
                writer.write(UTF_8.encode("!"));
                assertThat(disk.list(folder)).containsExactly(other);
                assertThat(disk.delete(other)).isTrue();
                assertThat(disk.delete(other)).isFalse();
                assertThat(reader.readAllBytes()).asString().isEqualTo("content!");
            }
        }

        @Test
        void aClosedFileRefusesWork() throws IOException {
            OpenFile opened = disk.open(file, Access.APPEND);
            opened.close();
            assertThatThrownBy(opened::sync).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> opened.write(UTF_8.encode("!"))).isInstanceOf(IOException.class);
        }

        @Test
        void tellsFoldersFromFiles() throws IOException {
            Path deep = folder.resolve("a/b");
            disk.createFolders(deep);
            assertThat(disk.list(folder)).containsExactlyInAnyOrder(file, folder.resolve("a"));
            assertThat(List.of(deep, file)).filteredOn(disk::isFolder).containsExactly(deep);
            assertThat(List.of(deep, file)).filteredOn(disk::isFile).containsExactly(file);
            assertThat(disk.realPath(deep.resolve("../.."))).isEqualTo(folder);
            assertThatThrownBy(() -> disk.list(file)).isInstanceOf(NotDirectoryException.class);
            assertThatThrownBy(() -> disk.createFolders(file)).isInstanceOf(FileAlreadyExistsException.class);
            assertThatThrownBy(() -> disk.delete(folder)).isInstanceOf(IOException.class);
        }

        @Test
        void anAtomicReplacementKeepsTheModeAndLeavesNothingElse() throws IOException {
            assertThat(disk.isExecutable(file)).isFalse();
            disk.setMode(file, 0700);
            AtomicFile.replace(disk, file, "new".getBytes(UTF_8));
            assertThat(textOf(file)).isEqualTo("new");
            assertThat(disk.isExecutable(file)).isTrue();
            assertThat(disk.list(folder)).containsExactly(file);
        }

        private void write(Path path, Access access, String text) throws IOException {
            try (OpenFile opened = disk.open(path, access)) {
                opened.write(UTF_8.encode(text));
            }
        }

        private String textOf(Path path) throws IOException {
            try (InputStream content = disk.read(path)) {
                return new String(content.readAllBytes(), UTF_8);
            }
        }
    }
}
