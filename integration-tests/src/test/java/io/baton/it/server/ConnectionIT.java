package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same conversations with Baton and with Redis give the same answers. */
class ConnectionIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node baton;
    private static Node redis;

    @BeforeAll
    static void start() {
        baton = NODES.server(BATON);
        redis = NODES.server(REDIS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PING;PING a;PING a b;ECHO 'a b';echo \"\\x41\\n\";NOPE a b;GET;CLIENT NOPE;CLIENT;SELECT 99;SELECT x",
                "HELLO 4;HELLO x;HELLO 3 AUTH a;HELLO 2 SETNAME 'a b';AUTH a;AUTH a b;AUTH default b;AUTH a b c",
                "CLIENT GETNAME;CLIENT SETNAME me;CLIENT GETNAME;CLIENT SETNAME 'a b';RESET;CLIENT GETNAME",
                "CLIENT REPLY SKIP;ECHO 1;ECHO 2;CLIENT REPLY OFF;ECHO 3;CLIENT REPLY SKIP;CLIENT REPLY ON;CLIENT REPLY x",
                "CLIENT KILL 1;CLIENT KILL ID 0;CLIENT KILL TYPE x;CLIENT KILL USER x;CLIENT KILL a b c;CLIENT KILL ID 999999",
                "CLIENT PAUSE x;CLIENT PAUSE -1;CLIENT PAUSE 1 x;CLIENT UNBLOCK 999999;CLIENT LIST TYPE x;CLIENT LIST ID 0",
                "MULTI;SET a 1;NOPE;EXEC;MULTI;MULTI;WATCH a;SAVE;EXEC;EXEC;DISCARD;MULTI;EXEC x;EXEC",
                "SET w 1;WATCH w;SET w 2;MULTI;GET w;EXEC;WATCH w;UNWATCH;DEL w;MULTI;INCR w;SET w x y;INCR w;EXEC",
                "SET w 1;WATCH w;FLUSHALL;MULTI;EXEC;WATCH w;FLUSHALL;MULTI;EXEC;SET w 1;WATCH w;SWAPDB 0 1;MULTI;EXEC;FLUSHALL",
                "SUBSCRIBE a b;PING;GET a;PSUBSCRIBE c*;UNSUBSCRIBE a;UNSUBSCRIBE;PUNSUBSCRIBE;UNSUBSCRIBE;PING",
                "CONFIG GET hz;CONFIG SET hz x;CONFIG SET hz 11 nope 1;CONFIG GET HZ;CONFIG SET databases 1;CONFIG SET dir /;CONFIG SET a b c",
                "CONFIG SET save '1 2 3 4';CONFIG GET save;CONFIG SET save 1;CONFIG SET save '';CONFIG GET save",
                "CONFIG SET client-output-buffer-limit 'pubsub 1mb 2kb 3';CONFIG GET client-output-buffer-limit;CONFIG SET client-output-buffer-limit 'x 1 2 3'",
                "COMMAND GETKEYS MSET a 1 b 2;COMMAND GETKEYS PING a;COMMAND GETKEYS NOPE a;COMMAND GETKEYSANDFLAGS SET a b GET;COMMAND INFO nope",
                "DEBUG PROTOCOL map;DEBUG PROTOCOL attrib;DEBUG PROTOCOL x;DEBUG NOPE;DEBUG OBJECT nope;SHUTDOWN ABORT;SHUTDOWN SAVE NOSAVE",
            })
    void answersAsRedisDoes(String conversation) {
        String inline = conversation.replace(";", "\r\n") + "\r\nQUIT\r\n";
        assertThat(transcript(baton, inline)).isEqualTo(transcript(redis, inline));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*x\r\n",
                "*1\r\n+PING\r\n",
                "*1\r\n$-1\r\n",
                "*1\r\n$999999999999\r\n",
                "ECHO \"a\r\n",
                "*9999999999\r\n"
            })
    void aMalformedRequestClosesOnlyItsOwnConnection(String malformed) {
        try (RespClient bystander = baton.connect()) {
            assertThat(transcript(baton, "PING\r\n" + malformed))
                    .startsWith("+PONG\r\n-ERR Protocol error: ")
                    .isEqualTo(transcript(redis, "PING\r\n" + malformed));
            assertThat(bystander.call("PING").text()).isEqualTo("PONG");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SELECT 0", "SAVE", "CONFIG REWRITE"})
    void aClientThatHasFinishedSendingStillGetsItsReplies(String first) throws IOException {
        try (var socket = new Socket(Node.HOST, baton.port())) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write((first + "\r\nECHO a\r\n").getBytes(ISO_8859_1));
            socket.shutdownOutput();
            assertThat(socket.getInputStream()).hasBinaryContent("+OK\r\n$1\r\na\r\n".getBytes(ISO_8859_1));
        }
    }

    @Test
    void aClientThatHasFinishedSendingWaitsForNoValue() throws IOException {
        try (var socket = new Socket(Node.HOST, baton.port())) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write("SAVE\r\nBLPOP none 0\r\n".getBytes(ISO_8859_1));
            socket.shutdownOutput();
            assertThat(socket.getInputStream()).hasBinaryContent("+OK\r\n".getBytes(ISO_8859_1));
        }
    }

    @Test
    void aPasswordIsAskedOfNewConnections() {
        String conversation =
                "GET a\r\nHELLO 3\r\nAUTH wrong\r\nMULTI\r\nAUTH secret\r\nGET a\r\nRESET\r\nGET a\r\n*11\r\n";
        assertThat(transcript(NODES.server(BATON, "requirepass secret"), conversation))
                .contains("NOAUTH", "WRONGPASS", "$-1")
                .isEqualTo(transcript(NODES.server(REDIS, "requirepass secret"), conversation));
    }

    /** Everything that the node says until it closes the connection. */
    private static String transcript(Node node, String input) {
        try (var socket = new Socket(Node.HOST, node.port())) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write(input.getBytes(ISO_8859_1));
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
