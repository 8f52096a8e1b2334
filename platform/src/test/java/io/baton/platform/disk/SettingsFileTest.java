package io.baton.platform.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.platform.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsFileTest {
    private static final Path FOLDER = Path.of("/etc");
    private static final Path FILE = FOLDER.resolve("node.conf");
    private static final String OLD = "port 6379\n";

    private final SimulatedDisk disk = new SimulatedDisk();

    @BeforeEach
    void writeFile() throws IOException {
        disk.createFolders(FOLDER);
        disk.write(FILE, OLD.getBytes(UTF_8));
        disk.syncEverything();
        disk.mountAlone(FILE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"port 1\n", "port 6380\n", "port 6380\nbind *\n"})
    void aFileThatIsMountedAloneIsWrittenInPlace(String text) throws IOException {
        SettingsFile.rewrite(disk, FILE, text.getBytes(UTF_8));

        assertThat(disk.contents()).containsOnlyKeys(FILE);
        disk.losePower(new Random(1));
        assertThat(disk.contents()).containsEntry(FILE, text);
    }

    @ParameterizedTest
    @ValueSource(ints = {0555, 0755})
    void aFullDiskLeavesTheOldContent(int folderMode) throws IOException {
        disk.setMode(FOLDER, folderMode);
        disk.setFull(true);

        assertThatThrownBy(() -> SettingsFile.rewrite(disk, FILE, "port 6380\nbind *\n".getBytes(UTF_8)))
                .hasMessageContaining("No space left");

        assertThat(disk.contents()).isEqualTo(Map.of(FILE, OLD));
    }

    @Test
    void aFileInAReadOnlyFolderNeedsNoRoomBesideIt() throws IOException {
        disk.setMode(FOLDER, 0555);
        disk.setFull(true);

        SettingsFile.rewrite(disk, FILE, "port 1\n".getBytes(UTF_8));

        assertThat(disk.contents()).isEqualTo(Map.of(FILE, "port 1\n"));
    }
}
