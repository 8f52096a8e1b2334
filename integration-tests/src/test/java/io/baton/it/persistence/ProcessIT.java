package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.server.harness.RespConversation.commands;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Child;
import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProcessIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void sigtermSavesAsConfiguredAndRemovesThePidFile(Implementation implementation) {
        Node node = nodes.server(implementation, "save 3600 1", "pidfile node.pid", "shutdown-on-sigterm nosave");
        Path pidFile = node.folder().resolve("node.pid");
        assertThat(pidFile).hasContent(Long.toString(node.pid()));
        node.must("SET", "key", "1");

        assertThat(node.terminate()).isZero();

        assertThat(pidFile).doesNotExist();
        assertThat(node.folder().resolve("dump.rdb")).doesNotExist();
        node.start("--shutdown-on-sigterm", "default").must("SET", "key", "2");
        assertThat(node.restart().must("GET", "key").text()).isEqualTo("2");
        assertThat(node.log())
                .containsSubsequence(
                        "Server initialized",
                        "Ready to accept connections",
                        "Received SIGTERM scheduling shutdown",
                        "Saving the final RDB snapshot before exiting.",
                        "DB saved on disk",
                        "Removing the pid file.",
                        "ready to exit, bye bye",
                        "DB loaded from disk");
    }

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void onlyForceStopsANodeThatCannotKeepItsData(Implementation implementation) throws IOException {
        Node node = nodes.server(implementation);
        Files.createDirectory(node.folder().resolve("dump.rdb"));
        assertThat(node.call("SHUTDOWN", "SAVE", "NOSAVE").text()).isEqualTo("ERR syntax error");
        assertThat(node.call("SHUTDOWN", "ABORT", "NOW").text()).isEqualTo("ERR syntax error");
        assertThat(node.call("SHUTDOWN", "ABORT").text()).isEqualTo("ERR No shutdown in progress.");
        assertThat(node.call("SHUTDOWN", "SAVE").text()).isEqualTo("ERR Errors trying to SHUTDOWN. Check logs.");

        node.must("DEBUG", "POPULATE", "1000");
        Data.slowSnapshots(node);
        node.must("CONFIG", "SET", "appendonly", "yes");
        assertThat(node.call("SHUTDOWN", "NOSAVE", "NOW").text())
                .isEqualTo("ERR Errors trying to SHUTDOWN. Check logs.");
        node.awaitLog("Writing initial AOF, can't exit.");

        Data.resumeSnapshots(node);
        node.connect().send("SHUTDOWN", "SAVE", "FORCE");
        assertThat(node.awaitExit()).isZero();
    }

    @Test
    void aShutdownWaitsForALaggingReplicaUnlessAborted() {
        Node master = nodes.server(BATON, "shutdown-timeout 60");
        Node replica = nodes.replicaOf(master, REDIS);
        replica.freeze();
        master.must("SET", "key", "x".repeat(8 << 20));
        RespClient asker = master.connect();

        asker.send("SHUTDOWN");
        master.awaitLog("Waiting for replicas before shutting down.");
        master.must("SHUTDOWN", "ABORT");
        assertThat(asker.read().text()).isEqualTo("ERR Errors trying to SHUTDOWN. Check logs.");

        master.signal("TERM");
        Node.eventually().until(() -> !master.info("shutdown_in_milliseconds").isEmpty());
        replica.thaw();
        assertThat(master.awaitExit()).isZero();
        assertThat(replica.must("STRLEN", "key").number()).isEqualTo(8 << 20);
    }

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void sigintStopsANodeThatAShellPutInTheBackground(Implementation implementation) {
        Node node = nodes.newServer(implementation, "shutdown-on-sigint save");
        // A shell's background jobs inherit SIGINT ignored.
        Child server = nodes.spawn(new ProcessBuilder(
                "/bin/sh",
                "-c",
                "trap '' INT; exec \"$0\" \"$1\"",
                implementation.executable().toString(),
                node.configFile().toString()));
        Node.eventually().until(() -> server.output().contains("Ready to accept connections"));

        server.signal("INT");

        assertThat(server.awaitExit(Duration.ofSeconds(60))).isZero();
        assertThat(node.folder().resolve("dump.rdb")).exists();
    }

    @Test
    void exitingCutsOffNoReply() {
        Node node = nodes.server(BATON, "appendonly yes");
        RespClient client = node.connect();
        client.must("SETRANGE", "large", "20000000", "x");

        client.sendRaw(commands("GET large", "INCR n", "SHUTDOWN"));

        assertThat(client.read().text()).hasSize(20_000_001);
        assertThat(client.read().number()).isEqualTo(1);
        assertThat(node.awaitExit()).isZero();
    }

    @Test
    void systemdHearsWhenTheNodeIsReady() {
        String socket = nodes.folder().resolve("notify").toString();
        String listen = """
                import socket, sys
                listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
                listener.bind(sys.argv[1])
                print("listening", flush=True)
                while True:
                    print(listener.recv(1024).decode(), flush=True)
                """;
        Child systemd = nodes.spawn(new ProcessBuilder(Tools.require("python3").toString(), "-c", listen, socket));
        Node.eventually().until(() -> systemd.output().contains("listening"));
        Node node = nodes.newServer(BATON, "supervised auto", "daemonize yes");
        var launch = new ProcessBuilder(
                BATON.executable().toString(), node.configFile().toString());
        launch.environment().put("NOTIFY_SOCKET", socket);

        Child server = nodes.spawn(launch);

        Node.eventually().until(() -> systemd.output().contains("READY=1"));
        assertThat(node.info())
                .containsEntry("process_supervised", "systemd")
                .containsEntry("loading", "0")
                .containsEntry("process_id", Long.toString(server.handle().pid()));
    }
}
