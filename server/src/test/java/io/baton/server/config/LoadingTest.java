package io.baton.server.config;

import static io.baton.server.config.Sample.MAXMEMORY;
import static io.baton.server.config.Sample.PASSWORD;
import static io.baton.server.config.Sample.PORT;
import static io.baton.server.config.Sample.SAVE;
import static io.baton.server.config.Sample.SENTINEL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadingTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void fileReadsTheSameHoweverItWasSaved(String charset) throws IOException {
        for (String mark : List.of("", "\ufeff")) {
            for (String newline : List.of("\n", "\r\n", "\r")) {
                String text =
                        String.join(newline, mark + "PORT\t7000 ", "  # it's a comment", "", "requirepass \"é b\"");
                Path file = Files.writeString(folder.resolve("saved.conf"), text, Charset.forName(charset));

                Config config = Sample.load(file.toString());

                assertThat(config.get(PORT)).isEqualTo(7000);
                assertThat(ConfigText.toUnicode(config.get(PASSWORD))).isEqualTo("é b");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            prot 1            | unknown option "prot". Did you mean "port"?
            slave-priorty 1   | Did you mean "slave-priority"?
            zzzzzzzz 1        | unknown option "zzzzzzzz".
            port              | port: wrong number of arguments
            port 1 # mine     | A comment needs a line of its own.
            port 70000        | argument must be between 0 and 65535 inclusive
            requirepass "open | Unbalanced quotes in configuration line
            dir absent/folder | dir: No such file or directory
            include absent    | absent': No such file or directory
            """)
    void mistakeIsReportedWithFileAndLine(String line, String ending) throws IOException {
        String file = write("bad.conf", "# first", line);

        assertThatThrownBy(() -> Sample.load(file))
                .hasMessageStartingWith(file + ":2: ")
                .hasMessageEndingWith(ending);
    }

    @ParameterizedTest
    @CsvSource({"7,7", "7b,7", "2k,2000", "2KB,2048", "3m,3000000", "3mb,3145728", "1g,1000000000", "1Gb,1073741824"})
    void memoryTakesUnits(String text, long bytes) {
        assertThat(Sample.load("--maxmemory", text).get(MAXMEMORY)).isEqualTo(bytes);
    }

    @Test
    void optionsOverrideStandardInputWhichOverridesTheFile() throws IOException {
        String file = write("redis.conf", "port 1", "maxmemory 1", "requirepass file");

        Config config = Sample.loadWithInput("port 2\nmaxmemory 2", file, "--port", "3", "-");

        assertThat(List.of(config.get(PORT), config.get(MAXMEMORY), config.get(PASSWORD)))
                .isEqualTo(List.of(3L, 2L, "file"));
    }

    @Test
    void commandLineHasRedisQuirks() {
        assertThat(Sample.load("--requirepass", "--secret").get(PASSWORD)).isEqualTo("--secret");
        assertThat(Sample.load("--requirepass", "a\nport 1").get(PASSWORD)).isEqualTo("a\nport 1");
        assertThat(Sample.load("--maxmemory 5", "--port", "1").get(PORT)).isEqualTo(1);
        assertThat(Sample.load("--save", "--port", "1").get(SAVE)).isEmpty();
        assertThat(Sample.load("--save").get(SAVE)).isEmpty();
        assertThat(Sample.load("--save", "9 1", "--save", "5", "2").get(SAVE)).containsExactly("9", "1", "5", "2");
        assertThat(Sample.load("--sentinel", "--port", "1").get(SENTINEL)).isEmpty();
        assertThat(Sample.load("--sentinel", "myid", "a").get(SENTINEL)).containsExactly(List.of("myid", "a"));
    }

    @Test
    void includesStartFromDirAndExpandInOrder() throws IOException {
        Files.createDirectories(folder.resolve("data/conf.d"));
        write("data/conf.d/2.conf", "save 2 2");
        write("data/conf.d/1.conf", "save 1 1");
        write("data/conf.d/.hidden.conf", "save 3 3");
        String file = write("redis.conf", "dir " + folder, "dir data", "include conf.?/*.conf", "include none/*");

        Config config = Sample.load(file);

        assertThat(config.get(SAVE)).containsExactly("1", "1", "2", "2");
        assertThat(config.path("dump.rdb")).isEqualTo(folder.toRealPath().resolve("data/dump.rdb"));
    }

    @Test
    void fileThatIncludesItselfIsRefused() throws IOException {
        String file = write("loop.conf", "include " + folder.resolve("loop.conf"));

        assertThatThrownBy(() -> Sample.load(file)).hasMessageContaining("include itself");
    }

    @Test
    void lateMistakeStillPointsAtItsLine() throws IOException {
        String file = write("sentinel.conf", "sentinel a b", "", "sentinel c d");

        assertThat(Sample.load(file).errorAt(SENTINEL, 1, "No such master")).hasMessage(file + ":3: No such master");
    }

    private String write(String name, String... lines) throws IOException {
        return Files.write(folder.resolve(name), List.of(lines)).toString();
    }
}
