package io.baton.it.http;

import static io.baton.it.harness.Implementation.BATON;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Who is served, where, and within what bounds. */
class AccessIT {
    private static final String HANDOVER = "{\"group\": \"cache\"}";

    /** The answer to a handover that was let through, since the group has no replica. */
    private static final int REACHED_THE_SENTINEL = 409;

    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node sentinel;

    @BeforeAll
    static void startSentinel() {
        sentinel = NODES.newSentinel(
                        BATON,
                        "sentinel monitor cache " + Node.HOST + " " + NODES.freePort() + " 1",
                        "http-hostnames ops.example",
                        "user default off",
                        "user admin on >pä:ss &* +@all",
                        "user scraper on >secret +info",
                        "user viewer on >secret +sentinel|masters +sentinel|replicas +sentinel|sentinels"
                                + " +sentinel|doctor")
                .authenticateWith("admin", new String("pä:ss".getBytes(UTF_8), ISO_8859_1))
                .serveHttp(NODES.freePort())
                .start();
    }

    @Test
    void onlyHealthIsOpen() {
        assertThat(Http.to(sentinel).get("/health").body()).isEqualTo("OK\n");
        assertThat(Http.to(sentinel)
                        .exchange("OPTIONS /health HTTP/1.0\r\n\r\n")
                        .status())
                .isEqualTo(200);
        for (String path : List.of("/", "/page.js", "/api/groups", "/metrics", "/nowhere", "/health/../metrics")) {
            Http.Response response = Http.to(sentinel).get(path);
            assertThat(response.status()).as(path).isEqualTo(401);
            assertThat(response.head()).contains("WWW-Authenticate: Basic");
        }
        assertThat(Http.to(sentinel).postJson("/api/handover", HANDOVER).status())
                .isEqualTo(401);
        assertThat(Http.to(sentinel).header("Authorization", "Basic ???").status("/"))
                .isEqualTo(401);
        assertThat(Http.to(sentinel).as("default", "").status("/")).isEqualTo(401);
        assertThat(Http.to(sentinel).as("admin", "wrong").status("/")).isEqualTo(401);
        assertThat(sentinel.must("ACL", "LOG", "1").get(0).fields())
                .containsEntry("reason", "auth")
                .containsEntry("context", "http")
                .containsEntry("username", "admin");
    }

    @Test
    void userMayDoWhatItsCommandsLetIt() {
        Http scraper = Http.to(sentinel).as("scraper", "secret");
        assertThat(scraper.status("/metrics")).isEqualTo(200);
        assertThat(scraper.status("/api/groups")).isEqualTo(403);

        Http viewer = Http.to(sentinel).as("viewer", "secret");
        Http.Response groups = viewer.get("/api/groups");
        assertThat(groups.at("/groups/0/name")).isEqualTo("cache");
        assertThat(groups.at("/groups/0/events")).isEqualTo("null");
        assertThat(groups.at("/mayHandOver")).isEqualTo("false");
        assertThat(viewer.status("/metrics")).isEqualTo(403);
        assertThat(viewer.postJson("/api/handover", HANDOVER).status()).isEqualTo(403);
        assertThat(sentinel.must("ACL", "LOG", "1").get(0).fields()).containsEntry("object", "sentinel|failover");

        assertThat(admin().postJson("/api/handover", HANDOVER).body()).startsWith("NOGOODSLAVE");
    }

    @Test
    void anotherSiteCanNeitherHandOverNorReadNorFrame() {
        String ownOrigin = "http://" + Node.HOST + ":" + sentinel.httpPort();
        assertThat(handOver(admin().header("Origin", ownOrigin))).isEqualTo(REACHED_THE_SENTINEL);
        assertThat(handOver(admin().header("Origin", "http://other.example"))).isEqualTo(403);
        assertThat(handOver(admin().header("Origin", "http://" + Node.HOST + ":1")))
                .isEqualTo(403);
        assertThat(handOver(admin().header("Origin", "null"))).isEqualTo(403);
        assertThat(handOver(admin().header("Sec-Fetch-Site", "same-site").header("Sec-Fetch-Dest", "document")))
                .isEqualTo(403);
        assertThat(admin().header("Content-Type", "text/plain")
                        .send("POST", "/api/handover", HANDOVER)
                        .status())
                .isEqualTo(415);
        assertThat(admin().status("/api/handover?group=cache")).isEqualTo(405);

        Http fromElsewhere = admin().header("Sec-Fetch-Site", "cross-site");
        assertThat(fromElsewhere.header("Sec-Fetch-Dest", "script").status("/api/groups"))
                .isEqualTo(403);
        assertThat(fromElsewhere.header("Sec-Fetch-Dest", "iframe").status("/")).isEqualTo(403);
        assertThat(fromElsewhere.header("Sec-Fetch-Dest", "document").get("/").head())
                .contains(" 200 ", "frame-ancestors 'none'", "X-Frame-Options: DENY")
                .doesNotContainIgnoringCase("Access-Control-Allow");
    }

    @Test
    void answersOnlyToItsOwnNames() {
        for (String host : List.of("localhost:80", "[::1]:80", "10.1.2.3", "OPS.example.:8080")) {
            assertThat(admin().header("Host", host).status("/")).as(host).isEqualTo(200);
        }
        for (String host : List.of("rebound.example", "127.0.0.1.rebound.example:80", "ops.example.rebound.example")) {
            assertThat(admin().header("Host", host).get("/").body()).as(host).contains("http-hostnames");
            assertThat(admin().header("Host", host).status("/health")).isEqualTo(200);
        }
    }

    @Test
    void badRequestsGetAClearRefusal() {
        for (String body : List.of("", "{", "[]", "{}", "{\"group\": 1}", "{\"group\": \"cache\", \"too\": \"x\"}")) {
            assertThat(admin().postJson("/api/handover", body).status())
                    .as(body)
                    .isEqualTo(400);
        }
        assertThat(admin().postJson("/api/handover", "{\"group\": \"other\"}").status())
                .isEqualTo(404);
        assertThat(admin().postJson("/api/handover", "{\"group\": \"cache\", \"from\": \"10.0.0.1:1\"}")
                        .body())
                .startsWith("The master has changed");
        assertThat(admin().postJson("/api/handover", " ".repeat(5000)).status()).isEqualTo(413);
        assertThat(admin().status("/api/groups?skip=-1")).isEqualTo(400);
        assertThat(admin().status("/api/groups?match=%zz")).isEqualTo(400);
        assertThat(admin().status("/" + "x".repeat(5000))).isEqualTo(414);
        assertThat(admin().exchange("*1\r\n$4\r\nPING\r\n").status()).isEqualTo(400);
        assertThat(sentinel.log()).doesNotContain("Exception");
    }

    @Test
    void idleConnectionsMakeWayForNewOnes() throws IOException {
        List<Socket> idle = new ArrayList<>();
        try {
            while (idle.size() < 130) {
                idle.add(Http.to(sentinel).connect());
            }
            assertThat(Http.to(sentinel).status("/health")).isEqualTo(200);
            idle.get(0).setSoTimeout(20_000);
            assertThat(idle.get(0).getInputStream().read()).isEqualTo(-1);
        } finally {
            for (Socket socket : idle) {
                socket.close();
            }
        }
    }

    @Test
    void peerThatAsksWithoutReadingIsDropped() throws IOException {
        byte[] requests =
                "GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(1000).getBytes(UTF_8);
        try (Socket socket = Http.to(sentinel).connect()) {
            OutputStream out = socket.getOutputStream();
            assertThatThrownBy(() -> {
                        for (int round = 0; round < 1000; round++) {
                            out.write(requests);
                        }
                    })
                    .isInstanceOf(IOException.class);
        }
        assertThat(Http.to(sentinel).status("/health")).isEqualTo(200);
    }

    @Test
    void listingsAndTimelinesAreBounded() {
        String nowhere = Integer.toString(NODES.freePort());
        for (int i = 0; i < 125; i++) {
            sentinel.must("SENTINEL", "MONITOR", "many-" + i, Node.HOST, nowhere, "2");
        }
        List<String> change = new ArrayList<>(List.of("SENTINEL", "SET", "many-24"));
        for (int i = 1; i <= 60; i++) {
            change.addAll(List.of("parallel-syncs", Integer.toString(i)));
        }
        sentinel.must(change.toArray(String[]::new));

        Http.Response first = admin().get("/api/groups?match=many");
        assertThat(first.at("/total")).isEqualTo("125");
        assertThat(admin().get("/metrics").body()).contains("{group=\"many-0\"}", "{group=\"many-124\"}");
        assertThat(first.body()).contains("many-19").doesNotContain("many-20");
        Http.Response last = admin().get("/api/groups?match=many&skip=24");
        assertThat(last.at("/groups/0/events/49/payload")).endsWith("parallel-syncs 11");
        assertThat(last.at("/groups/0/events/50")).isEqualTo("null");
    }

    @Test
    void followsProtectedModeAndBind() {
        Node node = NODES.newServer(BATON, "protected-mode yes")
                .serveHttp(NODES.freePort())
                .start();
        Http remote = Http.to(node).between("127.0.0.2", Node.HOST);
        assertThat(remote.get("/metrics").body()).contains("protected mode");
        assertThat(remote.status("/health")).isEqualTo(200);
        node.must("CONFIG", "SET", "requirepass", "secret");
        node.authenticateWith("secret");
        assertThat(remote.as("", "secret").status("/metrics")).isEqualTo(200);

        Http secondAddress = Http.to(node).between(Node.HOST, "127.0.0.3");
        assertThatThrownBy(() -> secondAddress.get("/health")).isInstanceOf(UncheckedIOException.class);
        node.must("CONFIG", "SET", "bind", Node.HOST + " 127.0.0.3");
        Node.eventually().until(() -> secondAddress.status("/health") == 200);
        node.must("CONFIG", "SET", "bind", Node.HOST);
        Node.eventually().untilAsserted(() -> {
            assertThatThrownBy(() -> secondAddress.get("/health")).isInstanceOf(UncheckedIOException.class);
            assertThat(Http.to(node).status("/health")).isEqualTo(200);
        });
    }

    @Test
    void busyPortStopsTheStart() {
        Node node = NODES.newServer(BATON).serveHttp(sentinel.httpPort()).launch();

        assertThat(node.awaitExit()).isEqualTo(1);
        assertThat(node.log()).contains("Failed listening on port " + sentinel.httpPort() + " (HTTP)");
    }

    @Test
    void withThePortOffOnlyWhatWaitsForConfigSetIsLoaded() throws IOException {
        Node server = NODES.newServer(BATON);
        Node watcher = NODES.newSentinel(BATON, "sentinel monitor m " + Node.HOST + " " + server.port() + " 1");
        for (Node node : List.of(server, watcher)) {
            Path classes = node.folder().resolve("classes.log");
            node.withJavaOptions("-Xlog:class+load:file=" + classes).start().info();
            node.terminate();

            assertThat(Files.readString(classes).split("\\s"))
                    .contains("io.baton.server.Frontend")
                    .filteredOn(name -> name.matches("io\\.(baton.*[Hh]ttp|prometheus|vertx\\.core\\.http\\.impl).*"))
                    .allMatch(name -> name.matches(
                            ".*\\.(HttpWiring|HttpService|HttpSite|Routes|Scrape\\$Source)(\\$\\$Lambda.*)?"));
        }
    }

    private static Http admin() {
        return Http.to(sentinel).as("admin", "pä:ss");
    }

    private static int handOver(Http client) {
        return client.postJson("/api/handover", HANDOVER).status();
    }
}
