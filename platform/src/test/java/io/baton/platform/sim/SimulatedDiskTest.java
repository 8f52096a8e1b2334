package io.baton.platform.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.platform.disk.AtomicFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SimulatedDiskTest {
    private static final Path FILE = Path.of("/file");
    private static final int CUTS = 100;

    @Test
    void aPowerCutKeepsWhatWasSyncedAndTearsWhatFollows() throws IOException {
        Set<String> outcomes = new HashSet<>();
        var random = new Random(1);
        for (int cut = 0; cut < CUTS; cut++) {
            SimulatedDisk disk = diskWith("old");
            try (OpenFile file = disk.open(FILE, Disk.Access.APPEND)) {
                file.write(bytes("1"));
                file.sync();
                file.write(bytes("23"));
            }
            disk.losePower(random);
            outcomes.add(disk.contents().get(FILE));
        }

        assertThat(outcomes).containsExactlyInAnyOrder("old1", "old12", "old123");
    }

    @Test
    void aRenameIsSafeOnlyWithBothSyncs() throws IOException {
        Set<String> careless = new HashSet<>();
        Set<String> careful = new HashSet<>();
        var random = new Random(1);
        for (int cut = 0; cut < CUTS; cut++) {
            SimulatedDisk disk = diskWith("old");
            disk.write(Path.of("/draft"), "ab".getBytes(ISO_8859_1));
            disk.rename(Path.of("/draft"), FILE);
            disk.losePower(random);
            careless.add(disk.contents().get(FILE));

            AtomicFile.replace(disk, FILE, "new".getBytes(ISO_8859_1));
            disk.losePower(random);
            careful.add(disk.contents().get(FILE));
        }

        assertThat(careless).containsExactlyInAnyOrder("old", "", "a", "ab");
        assertThat(careful).containsExactly("new");
    }

    @Test
    void aFullDiskTakesPartOfAWrite() throws IOException {
        SimulatedDisk disk = diskWith("old");
        disk.setFull(true);

        try (OpenFile file = disk.open(FILE, Disk.Access.APPEND)) {
            assertThatIOException().isThrownBy(() -> file.write(bytes("1234"))).withMessage("No space left on device");
        }

        assertThat(disk.contents()).containsEntry(FILE, "old12");
    }

    private static SimulatedDisk diskWith(String content) throws IOException {
        var disk = new SimulatedDisk();
        disk.write(FILE, content.getBytes(ISO_8859_1));
        disk.syncEverything();
        return disk;
    }

    private static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes(ISO_8859_1));
    }
}
