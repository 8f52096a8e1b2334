package io.baton.it.network;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ListenersIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void servesAUnixSocketAndRemovesIt() throws IOException {
        Path socket = nodes.folder().resolve("s");
        Node node = nodes.server(BATON, "unixsocket " + socket, "unixsocketperm 640");

        Run.Result reply = Run.of(Tools.require("redis-cli"), "-s", socket.toString(), "CLIENT", "INFO")
                .finish();

        assertThat(reply.output()).contains("addr=" + socket + ":0 ", "flags=U ");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
                .isEqualTo("rw-r-----");
        node.terminate();
        assertThat(socket).doesNotExist();
    }

    @Test
    void movesToAnotherPortOrStaysAndKeepsItsClients() throws IOException {
        Node node = nodes.server(BATON);
        RespClient admin = node.connect();
        int port = nodes.freePort();
        try (var taken = new ServerSocket(port, 1, InetAddress.getByName(Node.HOST))) {
            assertThat(admin.call("CONFIG", "SET", "port", Integer.toString(taken.getLocalPort()))
                            .text())
                    .contains("Unable to listen on this port");
        }
        node.must("PING");

        admin.must("CONFIG", "SET", "port", Integer.toString(port));

        assertThatThrownBy(node::connect).isInstanceOf(UncheckedIOException.class);
        try (var client = new RespClient(port)) {
            assertThat(client.must("INFO", "clients").text()).contains("connected_clients:");
        }
        assertThat(admin.call("CONFIG", "SET", "maxclients", "4000000000").text())
                .contains("try with");
    }

    @Test
    void bindsIpv6() throws IOException {
        assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null, "The host has no ::1");
        Node node = nodes.server(BATON);

        node.must("CONFIG", "SET", "bind", "127.0.0.1 ::1");

        try (var client = new RespClient(new Socket(), "::1", node.port())) {
            assertThat(client.must("CLIENT", "INFO").text()).contains("laddr=[::1]:" + node.port());
        }
    }
}
