package io.baton.it.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Child;
import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DemoIT {
    private static final Path DEMO = Tools.script("demo");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void newcomerSeesAFailoverAndAPartitionAndIsLeftWithNoProcess() {
        int port = nodes.freePorts(12);
        Path temporary = nodes.folder();
        var command = new ProcessBuilder(DEMO.toString(), "--port", Integer.toString(port));
        command.environment().put("TMPDIR", temporary.toString());
        Child demo = nodes.spawn(command);
        awaitOutput(demo, "Ready.");
        assertThat(demo.output()).contains("http://127.0.0.1:" + (port + 9) + "/");
        assertThat(new Http(port + 9).get("/").body()).contains("<title>Baton</title>");

        demo.type("SET greeting \"hello there\"\nWAIT 2 0\nkill\n");
        awaitOutput(demo, "+switch-master mymaster 127.0.0.1 " + port);
        Node.eventually().until(() -> {
            demo.type("GET greeting\n");
            return demo.output().contains("hello there");
        });
        assertThat(Run.of(DEMO, "send", Integer.toString(port + 3), "PING")
                        .finish()
                        .output())
                .isEqualTo("PONG\n");

        watchPartition(demo, port);

        List<ProcessHandle> started = demo.handle().descendants().toList();
        demo.signal("TERM");

        assertThat(demo.awaitExit(Duration.ofSeconds(60))).isZero();
        assertThat(started).hasSizeGreaterThanOrEqualTo(5).noneMatch(ProcessHandle::isAlive);
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void busyPortIsNamedWithTheWayOut() throws IOException {
        int port = nodes.freePorts(12);
        try (var busy = new ServerSocket(port + 4, 1, InetAddress.getLoopbackAddress())) {
            Run.Result result = Run.of(DEMO, "--port", Integer.toString(port)).finish();

            assertThat(result.exitCode()).isEqualTo(1);
            assertThat(result.output()).contains("port " + busy.getLocalPort() + " is in use", "--port");
        }
    }

    private static void watchPartition(Child demo, int killedPort) {
        demo.type("partition\n");
        awaitOutput(demo, "port " + killedPort + " is not in step");

        demo.type("revive\n");
        Node.eventually()
                .pollInterval(Duration.ofMillis(250))
                .until(() -> Run.of(DEMO, "send", Integer.toString(killedPort), "INFO", "replication")
                        .finish()
                        .output()
                        .contains("sync_state:following"));
        demo.type("partition\n");
        awaitOutput(demo, "Nothing was lost: every server has all that was acknowledged (before after).");
        assertThat(demo.output()).containsPattern(" cut-off, on port \\d+: \\(error\\) (UNCONFIRMED|NOMAJORITY)");
        assertThat(demo.output().lines())
                .filteredOn(line -> line.contains("The list on port"))
                .hasSize(3)
                .allMatch(line -> line.endsWith(": before after"));
    }

    private static void awaitOutput(Child demo, String text) {
        Node.eventually()
                .atMost(Duration.ofMinutes(3))
                .until(() -> !demo.isAlive() || demo.output().contains(text));
        assertThat(demo.output()).contains(text);
    }
}
