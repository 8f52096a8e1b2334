package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Child;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** MONITOR, the slow log and client-side caching behave as Redis's do, and its tools work. */
class IntrospectionIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node baton;
    private static Node redis;

    @BeforeAll
    static void start() {
        baton = NODES.server(BATON);
        redis = NODES.server(REDIS);
    }

    /** Each step goes to the client of that number; client 1 speaks RESP2, the others RESP3. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0 CLIENT TRACKING on;0 MGET a b;2 SET a 1;2 SET a 2;0 SET b 1;0 GET c;2 FLUSHALL;0 CLIENT TRACKING off;0 GET a;2 DEL a",
                "0 CLIENT TRACKING on NOLOOP;0 GET a;0 SET a 1;0 GET a;0 MULTI;0 SET a 2;0 GET a;0 EXEC;2 SET a 3",
                "0 CLIENT TRACKING on OPTIN;0 GET a;0 CLIENT CACHING yes;0 GET b;0 GET c;2 MSET a 1 b 1 c 1;0 CLIENT CACHING no;0 CLIENT TRACKINGINFO",
                "0 CLIENT TRACKING on OPTOUT;0 CLIENT CACHING no;0 GET a;0 GET b;2 MSET a 1 b 1;0 CLIENT TRACKING on OPTIN;0 CLIENT TRACKING on BCAST",
                "0 CLIENT TRACKING on BCAST PREFIX p;2 MSET p2 1 q 1 p1 1;0 CLIENT TRACKING on BCAST PREFIX pq;0 CLIENT TRACKINGINFO;0 RESET;0 CLIENT GETREDIR",
                "1 SUBSCRIBE __redis__:invalidate;0 CLIENT TRACKING on REDIRECT $1;0 GET a;2 SET a 1",
                "0 CLIENT TRACKING x;0 CLIENT TRACKING on PREFIX a;0 CLIENT TRACKING on REDIRECT 99999;0 CLIENT TRACKING on BCAST OPTIN;0 CLIENT CACHING yes",
                "0 CLUSTER INFO;0 READONLY;0 MODULE LIST;0 MODULE LOAD x;0 LOLWUT VERSION 1;0 SLOWLOG GET -2;0 LATENCY GRAPH x;0 LATENCY HISTORY x;0 MEMORY USAGE nokey",
            })
    void answersAsRedisDoes(String story) {
        assertThat(play(baton, story)).isEqualTo(play(redis, story));
    }

    @Test
    void monitorAndTheSlowLogShowCommandsWithoutTheirSecrets() {
        assertThat(observed(baton)).noneMatch(line -> line.contains("secret")).isEqualTo(observed(redis));
    }

    @Test
    void redisCliScansMeasuresAndPipes() {
        assertThat(cli("SET short 1\r\nRPUSH long a b c\r\n", "--pipe")).contains("errors: 0, replies: 2");
        assertThat(cli("", "--scan")).contains("short", "long");
        assertThat(cli("", "--bigkeys")).contains("has 3 items");
        assertThat(cli("", "--memkeys")).containsPattern("Biggest +list found .*long.* has \\d+ bytes");
        Child stat = NODES.spawn(new ProcessBuilder(
                "stdbuf", "-oL", Tools.require("redis-cli").toString(), "-p", baton.portText(), "--stat"));
        Node.eventually()
                .untilAsserted(() -> assertThat(stat.output()).containsPattern("\\n\\d+ +[\\d.]+[BKM] +\\d+ +0 +\\d+"));
        stat.close();
    }

    private static String cli(String input, String option) {
        return Run.of(Tools.require("redis-cli"), "-p", baton.portText(), option)
                .input(input)
                .finish()
                .output();
    }

    private static List<String> observed(Node node) {
        try (RespClient monitor = node.connect();
                RespClient client = node.connect()) {
            monitor.must("MONITOR");
            client.must("SLOWLOG", "RESET");
            client.must("CONFIG", "SET", "slowlog-log-slower-than", "0", "masterauth", "secret");
            List.of(
                            "AUTH user secret",
                            "MULTI",
                            "SET a b\n",
                            "EXEC",
                            "MIGRATE 127.0.0.1 1 none 0 1 AUTH secret",
                            "ECHO " + "x".repeat(200),
                            "DEL" + " k".repeat(40))
                    .forEach(command -> client.call(command.split(" ")));
            List<String> seen = new ArrayList<>();
            IntStream.range(0, 7)
                    .forEach(i -> seen.add(monitor.read().text().replaceFirst("^[\\d.]+ \\[0 127.0.0.1:\\d+]", "")));
            client.must("SLOWLOG", "GET", "-1")
                    .elements()
                    .forEach(item -> seen.add(item.get(3).toString()));
            client.must("CONFIG", "SET", "slowlog-log-slower-than", "10000");
            return seen;
        }
    }

    /** All that each client hears. */
    private static List<String> play(Node node, String story) {
        node.must("FLUSHALL");
        try (RespClient first = node.connect(3);
                RespClient second = node.connect(2);
                RespClient third = node.connect(3)) {
            List<RespClient> clients = List.of(first, second, third);
            String secondId = second.must("CLIENT", "ID").text();
            List<String> heard = new ArrayList<>();
            for (String step : story.replace("$1", secondId).split(";")) {
                RespClient client = clients.get(step.charAt(0) - '0');
                client.send(step.substring(2).split(" "));
                Resp reply;
                do {
                    reply = client.read();
                    heard.add(step.charAt(0) + " " + reply);
                } while (reply.type() == Resp.Type.PUSH);
            }
            for (RespClient client : clients) {
                client.send("PING", "end");
                for (Resp message = client.read(); !message.toString().contains("end"); message = client.read()) {
                    heard.add("later " + message);
                }
            }
            return heard;
        }
    }
}
