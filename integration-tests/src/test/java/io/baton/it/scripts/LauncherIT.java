package io.baton.it.scripts;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LauncherIT {
    private static final Path SERVER = Tools.script("baton-server");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @ValueSource(strings = {"baton-server", "baton-sentinel"})
    void worksQuietlyThroughASymlinkFromAnyFolder(String script) throws IOException {
        Path folder = Files.createDirectory(nodes.folder().resolve("with space"));
        Path link = Files.createSymbolicLink(folder.resolve("redis-server"), Tools.script(script));

        Run.Result result = Run.of(link, "--version").in(folder).finish();

        assertThat(result.exitCode()).isZero();
        assertThat(result.output()).contains("v=").hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"baton-server", "baton-sentinel"})
    void helpSucceeds(String script) {
        Run.Result result = Run.of(Tools.script(script), "--help").finish();

        assertThat(result.exitCode()).isZero();
        assertThat(result.output()).contains("Usage:", script, "--check");
    }

    @Test
    void serverHasTheLaunchersProcessId() {
        Node server = nodes.server(BATON);

        assertThat(server.infoNumber("process_id")).isEqualTo(server.pid());
    }

    @Test
    void extraFlagsReachTheJvm() {
        Run.Result result = Run.of(SERVER, "--version")
                .environment("BATON_JAVA_OPTS", "-Dcolour=blue  -XshowSettings:properties")
                .environment("LC_ALL", "C")
                .finish();

        assertThat(result.output()).contains("colour = blue", "sun.jnu.encoding = UTF-8");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void scriptsNeedNoTemporaryFolder() {
        Node server = nodes.newServer(BATON);
        server.withJavaOptions("-Djava.io.tmpdir=" + server.configFile().resolve("none"))
                .start();

        assertThat(server.must("EVAL", "return 1", "0").number()).isEqualTo(1);
    }

    @Test
    void anArgumentThatIsNotUtf8IsRefused() {
        Run.Result result = Run.of(
                        Path.of("/bin/sh"),
                        "-c",
                        "\"$0\" --check --requirepass \"$(printf 'p\\344ss')\"",
                        SERVER.toString())
                .finish();

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.output()).contains("not valid UTF-8");
    }

    @Test
    void missingOrOldJavaIsNamed() throws IOException {
        Path javaHome = nodes.folder();
        Run launch = Run.of(SERVER).environment("JAVA_HOME", javaHome.toString());
        assertThat(launch.finish().output()).contains("there is no Java at JAVA_HOME");

        Path java = Files.createDirectory(javaHome.resolve("bin")).resolve("java");
        Files.writeString(java, "#!/bin/sh\necho 'openjdk version \"1.8.0_402\"' >&2\n");
        assertThat(java.toFile().setExecutable(true)).isTrue();

        assertThat(launch.finish().output()).contains("is Java 8. Baton needs Java 17 or later");
    }

    @Test
    void unbuiltProjectSaysHowToBuild() throws IOException {
        Path copy = Files.createDirectory(nodes.folder().resolve("scripts")).resolve("baton-server");
        Files.copy(SERVER, copy, StandardCopyOption.COPY_ATTRIBUTES);

        Run.Result result = Run.of(copy).finish();

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.output()).contains("mvn -DskipTests package");
    }

    @Test
    void daemonListensByTheTimeTheCommandReturns() {
        Node server = nodes.newServer(BATON, "pidfile baton.pid");
        Run launch = Run.of(SERVER, server.configFile().toString(), "-").input("daemonize yes");

        assertThat(launch.finish().exitCode()).isZero();
        ProcessHandle daemon = ProcessHandle.of(server.infoNumber("process_id")).orElseThrow();
        nodes.afterTest(daemon::destroyForcibly);

        assertThat(launch.finish().exitCode())
                .as("a second daemon on the same port")
                .isNotZero();
    }
}
