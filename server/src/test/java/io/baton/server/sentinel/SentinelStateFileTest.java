package io.baton.server.sentinel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.platform.jdk.JdkDisk;
import io.baton.protocol.Address;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.SentinelState.GroupState;
import io.baton.sentinel.state.ServerIdentity;
import io.baton.server.config.CommandLine;
import io.baton.server.config.Config;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SentinelStateFileTest {
    private static final String ID = "a".repeat(40);
    private static final Address PROMOTED = new Address("10.0.0.2", 6379);

    @TempDir
    Path folder;

    @Test
    void rewriteChangesLinesInPlaceAndKeepsComments() throws IOException {
        SentinelStateFile file = open(
                "# patience",
                "SENTINEL down-after-milliseconds m 5000",
                "# who",
                "sentinel monitor m 10.0.0.1 6379 2",
                "# end");

        file.write(afterFailover(file));

        assertThat(Files.readAllLines(file.path()))
                .startsWith(
                        "# patience",
                        "SENTINEL down-after-milliseconds m 5000",
                        "# who",
                        "sentinel monitor m 10.0.0.2 6379 2",
                        "# end");
    }

    @Test
    void whateverIsWrittenReadsBack() throws IOException {
        SentinelStateFile file = open();
        GroupSettings settings = GroupSettings.DEFAULTS
                .with(GroupOption.AUTH_PASS, "a \"b\"\nsentinel myid x")
                .withRenamed("CONFIG", "x y");
        var master = new SentinelState.KnownServer(PROMOTED, new ServerIdentity("", "run", 7, true));
        var group =
                new GroupState("odd name", settings, 3, 4, master, List.of(), List.of(), List.of("one", "two"), true);
        var state = new SentinelState(
                ID, 4, Map.of(GlobalOption.SENTINEL_PASS, "#"), List.of(group), Map.of("db", "10.0.0.2"));

        file.write(state);
        SentinelState read = reopen().initialState();

        assertThat(read)
                .usingRecursiveComparison()
                .ignoringFields("groups.settings")
                .isEqualTo(state);
        assertThat(read.groups().get(0).settings().get(GroupOption.AUTH_PASS))
                .isEqualTo(settings.get(GroupOption.AUTH_PASS));
        assertThat(read.groups().get(0).settings().renamedCommands()).containsEntry("config", "x y");
    }

    @Test
    void repeatedLinesAreHarmless() throws IOException {
        String monitor = "sentinel monitor m 10.0.0.1 6379 2";
        SentinelStateFile file = open(
                monitor, monitor, "sentinel known-replica m 10.0.0.2 6379", "sentinel known-slave m 10.0.0.2 6379");

        file.write(new SentinelState(ID, 0, Map.of(), file.initialState().groups(), Map.of()));

        assertThat(file.path()).content().containsOnlyOnce("monitor").containsOnlyOnce("10.0.0.2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void failoverAndRemovalOutrankFilesThatAreNeverWritten(boolean hasStateFile) throws IOException {
        Path included = Files.write(
                folder.resolve("groups.conf"),
                List.of(
                        "sentinel monitor m 10.0.0.1 6379 2",
                        "sentinel monitor gone 10.0.0.9 6379 2",
                        "sentinel parallel-syncs gone 2"));
        SentinelStateFile file =
                open(hasStateFile ? "sentinel state-file " + folder.resolve("state") : "", "include " + included);

        file.write(afterFailover(file));
        SentinelStateFile again = reopen();
        again.write(again.initialState());

        assertThat(reopen().initialState().groups())
                .singleElement()
                .matches(group -> group.master().address().equals(PROMOTED));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sentinel down-after-miliseconds m 1  | Did you mean "down-after-milliseconds"?
            sentinel parallel-syncs other 1      | No such master with specified name.
            sentinel monitor n 10.0.0.1 6379 0   | Quorum must be 1 or greater.
            sentinel monitor n 10.0.0.1 70000 1  | Invalid port number.
            sentinel myid short                  | Malformed Sentinel id
            sentinel notification-script m /none | non existing or non executable
            """)
    void mistakeIsNamedWithItsLine(String line, String message) {
        assertThatThrownBy(() -> open("sentinel monitor m 10.0.0.1 6379 2", line))
                .hasMessageContainingAll("sentinel.conf:2", message);
    }

    /** Only the first group remains. */
    private static SentinelState afterFailover(SentinelStateFile file) {
        GroupState before = file.initialState().groups().get(0);
        var master = new SentinelState.KnownServer(PROMOTED, before.master().identity());
        var after = new GroupState(
                before.name(), before.settings(), 1, 1, master, List.of(before.master()), List.of(), List.of(), false);
        return new SentinelState(ID, 1, Map.of(), List.of(after), Map.of());
    }

    private SentinelStateFile open(String... lines) throws IOException {
        Files.write(folder.resolve("sentinel.conf"), List.of(lines));
        return reopen();
    }

    private SentinelStateFile reopen() {
        var config = new Config(List.of(SentinelStateFile.LINES), new JdkDisk());
        CommandLine.parse(new String[] {folder.resolve("sentinel.conf").toString()})
                .loadInto(config, InputStream.nullInputStream());
        return new SentinelStateFile(config, new JdkDisk());
    }
}
