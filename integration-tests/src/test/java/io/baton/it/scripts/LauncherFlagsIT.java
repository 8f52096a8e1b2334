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
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Looks for the effect of the launcher's flags, on the tests' own Java and on each other that is installed. */
@EnabledOnOs(OS.LINUX)
class LauncherFlagsIT {
    private static final Pattern SUPPORTED = Pattern.compile("JAVA_VERSION=\"(1[7-9]|[2-9]\\d)");
    private static final Pattern SWITCH = Pattern.compile("-XX:([+-])(\\w+)");
    private static final Pattern NUMBER = Pattern.compile("-XX:(\\w+)=(\\d+)");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    static Set<Path> javaHomes() throws IOException {
        Set<Path> homes =
                new TreeSet<>(Set.of(Path.of(System.getProperty("java.home")).toRealPath()));
        if (Files.isDirectory(Path.of("/usr/lib/jvm"))) {
            try (Stream<Path> installed = Files.list(Path.of("/usr/lib/jvm"))) {
                for (Path home : installed.toList()) {
                    Path release = home.resolve("release");
                    if (Files.isReadable(release)
                            && SUPPORTED.matcher(Files.readString(release)).find()) {
                        homes.add(home.toRealPath());
                    }
                }
            }
        }
        return homes;
    }

    @ParameterizedTest
    @MethodSource("javaHomes")
    void aServerRunsAsItsFlagsSay(Path javaHome) throws IOException {
        Path launcher = Files.writeString(
                nodes.folder().resolve("launcher"),
                "#!/bin/sh\nJAVA_HOME='" + javaHome + "' exec '" + Tools.script("baton-server") + "' \"$@\"\n");
        assertThat(launcher.toFile().setExecutable(true)).isTrue();
        nodes.launchBatonWith(launcher);
        Node node = nodes.newServer(BATON);
        Path classes = node.folder().resolve("classes.log");
        node.withJavaOptions("-XX:+PrintFlagsFinal -Xlog:class+load:file=" + classes)
                .start();
        node.must("EVAL", "return redis.call('set', 'k', 'v')", "0");
        Path process = Path.of("/proc/" + node.pid());
        List<String> flags =
                List.of(Files.readString(process.resolve("cmdline")).split("\0"));

        assertThat(process.resolve("exe").toRealPath()).startsWith(javaHome);
        assertThat(Files.readString(process.resolve("maps")))
                .as("native libraries come from the library path, and no statistics file is mapped")
                .contains("/lib/libnetty_transport_native_epoll")
                .doesNotContain("hsperfdata");
        node.terminate();
        String output = Files.readString(node.folder().resolve("output.log"));
        assertThat(output).doesNotContain("WARNING:", "VM warning", "[warning]", "[error]");
        assertThat(flags).contains("-XX:+UseSerialGC").allSatisfy(flag -> assertFinalValue(flag, output));
        assertThat(Files.readString(classes))
                .contains("sun.nio.ch.EPollSelectorProvider")
                .doesNotContain("io.netty.resolver.dns.", "jdk.jfr.");
    }

    @ParameterizedTest
    @MethodSource("javaHomes")
    void aSentinelHasNoOptimisingCompiler(Path javaHome) {
        Run.Result result = Run.of(Tools.script("baton-sentinel"), "--version")
                .environment("JAVA_HOME", javaHome.toString())
                .environment("BATON_JAVA_OPTS", "-XX:+PrintFlagsFinal -XshowSettings:properties")
                .environment("LC_ALL", "C")
                .finish();

        assertFinalValue("-XX:TieredStopAtLevel=1", result.output());
        assertThat(result.output()).contains("file.encoding = UTF-8", "sun.jnu.encoding = UTF-8");
    }

    /** The JVM may drop a flag that it no longer has, or put a value of its own in the flag's place. */
    private static void assertFinalValue(String flag, String finalFlags) {
        Matcher onOrOff = SWITCH.matcher(flag);
        Matcher number = NUMBER.matcher(flag);
        if (onOrOff.matches()) {
            assertThat(finalFlags)
                    .containsPattern(
                            " " + onOrOff.group(2) + " += " + onOrOff.group(1).equals("+") + " ");
        } else if (number.matches()) {
            assertThat(finalFlags).containsPattern(" " + number.group(1) + " += " + number.group(2) + "[ .]");
        }
    }
}
