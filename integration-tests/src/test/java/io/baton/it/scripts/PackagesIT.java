package io.baton.it.scripts;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagesIT {
    private static final String VERSION = System.getProperty("baton.version");
    private static final Path BUILT = Tools.projectHome().resolve("packaging/target");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void tarballArchivesItsClassesAndRunsAGroupThroughAFailover() throws IOException {
        Path folder = nodes.folder();
        succeed(Run.of(Tools.require("tar"), "xzf", BUILT + "/baton-" + VERSION + ".tar.gz")
                .in(folder));
        Path home = folder.resolve("baton-" + VERSION);
        Path launcher = home.resolve("bin/baton-server");

        assertThat(succeed(Run.of(launcher, "--version"))).contains("baton=" + VERSION);
        Node.eventually().until(() -> Files.exists(home.resolve("baton-server.jsa")));
        assertThat(succeed(Run.of(launcher, "--check", "redis.conf")
                        .in(home)
                        .environment("BATON_JAVA_OPTS", "-Xlog:class+load")))
                .containsPattern("io.baton.server.DataServer source: shared objects file")
                .containsPattern("io.vertx.core.Vertx source: shared objects file");

        nodes.launchBatonWith(launcher);
        Group group =
                nodes.group().servers(BATON, BATON).sentinels(BATON).quorum(1).start();
        Node old = group.master();
        old.must("EVAL", "return redis.call('set', 'key', 'value')", "0");
        old.kill();
        assertThat(group.awaitFailoverFrom(old).must("GET", "key").text()).isEqualTo("value");
    }

    /** Installing takes root, so this unpacks the package and moves the paths in its files along. */
    @ParameterizedTest
    @ValueSource(strings = {"baton-server", "baton-sentinel"})
    void debianUnitsCommandAcceptsThePackagedConfiguration(String service) throws IOException {
        Path root = nodes.folder();
        succeed(Run.of(
                Tools.require("dpkg-deb"), "--extract", BUILT + "/baton_" + VERSION + "_all.deb", root.toString()));
        // The package's own scripts make the archive of classes, and the launcher is not to stand in for them here.
        Files.delete(root.resolve("usr/lib/baton/libexec/archive-classes"));
        Files.createDirectories(root.resolve("var/lib/baton"));
        List<String> command = Files.readAllLines(root.resolve("lib/systemd/system/" + service + ".service")).stream()
                .filter(line -> line.startsWith("ExecStart="))
                .flatMap(line -> List.of(line.substring("ExecStart=".length()).split(" ")).stream())
                .map(word -> word.startsWith("/") ? root + word : word)
                .toList();
        Path configuration = Path.of(command.get(1));
        Files.writeString(configuration, Files.readString(configuration).replace(" /var/", " " + root + "/var/"));

        String[] arguments = command.toArray(String[]::new);
        arguments[0] = "--check";

        assertThat(succeed(Run.of(Path.of(command.get(0)), arguments))).contains("is valid");
    }

    private static String succeed(Run run) {
        Run.Result result = run.finish();
        assertThat(result.exitCode()).as(result.output()).isZero();
        return result.output();
    }
}
