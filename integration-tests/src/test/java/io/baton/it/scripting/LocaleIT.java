package io.baton.it.scripting;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A JVM that the launcher did not start, as the testkit's is, adopts its user's locale. Scripts do not. */
@EnabledOnOs(OS.LINUX)
class LocaleIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void numbersHaveAPointWhereTheUserWritesAComma() throws IOException {
        Path folder = nodes.folder();
        Files.writeString(
                folder.resolve("source"),
                "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
        Files.writeString(
                folder.resolve("map"), "<code_set_name> ASCII\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n");
        Run.of(Tools.require("localedef"), "-c", "-f", "./map", "-i", "./source", "./comma")
                .in(folder)
                .finish();
        assertThat(folder.resolve("comma/LC_NUMERIC")).exists();
        int port = nodes.freePort();
        var server = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-jar",
                        Tools.projectHome()
                                .resolve("server/target/baton-server.jar")
                                .toString(),
                        "--bind",
                        Node.HOST,
                        "--port",
                        "" + port)
                .directory(folder.toFile());
        server.environment()
                .putAll(Map.of("LOCPATH", folder.toString(), "LC_ALL", "", "LANG", "C", "LC_NUMERIC", "comma"));
        nodes.spawn(server);

        Node.eventually().untilAsserted(() -> {
            try (var client = new RespClient(port)) {
                assertThat(client.call(
                                        "EVAL",
                                        "return {tostring(3 / 2), tostring(tonumber('1.5')), ('%.1f'):format(0.5)}",
                                        "0")
                                .texts())
                        .containsExactly("1.5", "1.5", "0.5");
            }
        });
    }
}
