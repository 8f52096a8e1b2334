package io.baton.server.aof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestTest {
    @Test
    void readsKeysInAnyOrderAndSkipsCommentsAndUnknownKeys() throws AofException {
        Manifest manifest =
                Manifest.parse(List.of("# note", "type i seq 7 file b", "file \"a a\" seq 2 type b later 1"));

        assertThat(manifest.format()).isEqualTo("file \"a a\" seq 2 type b\nfile b seq 7 type i\n");
    }

    @ParameterizedTest
    @CsvSource({
        "'', Invalid AOF manifest file format",
        "file b seq 1, Invalid AOF manifest file format",
        "file b seq x type i, Invalid AOF manifest file format",
        "file b seq 1 type i odd, Invalid AOF manifest file format",
        "file \"b seq 1 type i, Invalid AOF manifest file format",
        "file b seq 1 type x, Unknown AOF file type",
        "file b seq 2 type b, Found duplicate base file information",
        "file ../b seq 1 type i, File can't be a path"
    })
    void namesTheMistakeAndItsLine(String line, String problem) {
        assertThatThrownBy(() -> Manifest.parse(List.of("file a seq 1 type b", line)))
                .hasMessageStartingWith(problem)
                .hasMessageEndingWith("(at line 2)");
    }
}
