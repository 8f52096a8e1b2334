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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @CsvSource({"baton-server, redis.conf", "baton-sentinel, sentinel.conf"})
    void shippedFileIsValidAndNothingIsWritten(String launcher, String name) throws IOException {
        Path folder = nodes.folder();
        Path shipped = Tools.projectHome().resolve(name);
        Path copy = Files.copy(shipped, folder.resolve(name));

        Run.Result result = Run.of(Tools.script(launcher), "--check", name, "--logfile", "log", "--pidfile", "pid")
                .in(folder)
                .finish();

        assertThat(result).isEqualTo(new Run.Result(0, "The configuration is valid.\n"));
        assertThat(folder.toFile().list()).containsExactly(name);
        assertThat(copy).hasSameBinaryContentAs(shipped);
    }

    @Test
    void fileOfARunningNodeCanBeChecked() {
        Node server = nodes.server(BATON);

        Run.Result result = Run.of(
                        Tools.script("baton-server"), server.configFile().toString(), "--check")
                .finish();

        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            baton-server   | maxmemroy 1gb                    | node.conf:1: Bad directive
            baton-server   | user alice on +nosuchcommand     | node.conf:1:
            baton-server   | aclfile absent.acl               | absent.acl
            baton-server   | tls-port 7443                    | No tls-cert-file configured
            baton-server   | logfile absent/baton.log         | node.conf:1: Can't open the log file
            baton-server   | port 0                           | not listen anywhere
            baton-sentinel | sentinel parallel-syncs nobody 1 | node.conf:1: No such master
            baton-sentinel | sentinel state-file absent/state | could not save its state
            """)
    void mistakeIsNamed(String launcher, String line, String complaint) throws IOException {
        Path file = Files.writeString(nodes.folder().resolve("node.conf"), line);

        Run.Result result = Run.of(Tools.script(launcher), "--check", "node.conf")
                .in(file.getParent())
                .finish();

        assertThat(result.exitCode()).isOne();
        assertThat(result.output()).contains(complaint);
    }
}
