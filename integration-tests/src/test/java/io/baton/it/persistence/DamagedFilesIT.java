package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.server.harness.RespConversation.commands;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DamagedFilesIT {
    private static final String SOUND = commands("SET a 1");
    private static final String TWO_PARTS = "file one seq 1 type b\nfile two seq 1 type i\n";

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void anUnfinishedTransactionIsCutOffIfThatIsAllowed() throws IOException {
        String torn = SOUND + commands("MULTI", "INCR a") + "*2\r\n$4\r\nIN";
        Node node = withParts(TWO_PARTS, "", torn);

        assertThat(Data.refusal(node, "--aof-load-truncated", "no"))
                .contains("Unexpected end of file", "two at offset " + SOUND.length(), "redis-check-aof --fix");
        assertThat(Data.aofFolder(node).resolve("two")).content().isEqualTo(torn);

        assertThat(node.start().must("INCR", "a").number()).isEqualTo(2);
        Data.requireSoundAof(node);
    }

    static Stream<List<String>> damage() {
        return Stream.of(
                List.of(TWO_PARTS, "", SOUND + "!" + SOUND, "Bad file format .*two at offset 27.*redis-check-aof"),
                List.of(TWO_PARTS, "", SOUND + commands("BLA a"), "Unknown command 'BLA' .*two at offset 27"),
                List.of(TWO_PARTS, "", commands("SELECT 99"), "two at offset 0"),
                List.of(TWO_PARTS, SOUND + "*2", SOUND, "one at offset 27.*not the last file"),
                List.of(TWO_PARTS, "REDIS0010\u0000", SOUND, "one, AOF loading aborted.*offset 10.*backup"),
                List.of(TWO_PARTS + "file three seq 2 type i\n", "", "", "three .*No such file"),
                List.of(TWO_PARTS + "file one seq 1 type i\n", "", "", "manifest: Found a non-monotonic .*line 3"));
    }

    @ParameterizedTest
    @MethodSource("damage")
    void otherDamageStopsTheStartAndChangesNoFile(List<String> scenario) throws IOException {
        Node node = withParts(scenario.get(0), scenario.get(1), scenario.get(2));

        assertThat(Data.refusal(node)).containsPattern(scenario.get(3));

        assertThat(Data.manifest(node)).content().isEqualTo(scenario.get(0));
        assertThat(Data.aofFolder(node).resolve("one")).content().isEqualTo(scenario.get(1));
        assertThat(Data.aofFolder(node).resolve("two")).content().isEqualTo(scenario.get(2));
    }

    @Test
    void aCorruptDumpStopsTheStart() throws IOException {
        Node node = nodes.server(BATON, "save 3600 1");
        node.must("SET", "key", "value");
        node.terminate();
        Path dump = node.folder().resolve("dump.rdb");
        String corrupt = Files.readString(dump, ISO_8859_1).replace("value", "velue");
        Files.writeString(dump, corrupt, ISO_8859_1);

        assertThat(Data.refusal(node)).containsPattern("dump.rdb: Wrong RDB checksum .*offset \\d+.*backup");
        assertThat(dump).content(ISO_8859_1).isEqualTo(corrupt);
    }

    private Node withParts(String manifest, String one, String two) throws IOException {
        Node node = nodes.newServer(BATON, "appendonly yes");
        Path folder = Files.createDirectory(Data.aofFolder(node));
        Files.writeString(Data.manifest(node), manifest);
        Files.writeString(folder.resolve("one"), one);
        Files.writeString(folder.resolve("two"), two);
        return node;
    }
}
