package io.baton.it.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fills nodes, and looks at what they stored. */
public final class Data {
    private Data() {}

    /** Every type, in its small and its large form, in two databases. */
    public static void fill(Node node) {
        RespClient client = node.connect();
        Stream.of(
                        "SET number 12345 EX 100000",
                        "SET text " + "ab".repeat(40),
                        "RPUSH list a 1 70000",
                        "SADD integers 1 2 70000",
                        "SADD words a b",
                        "HSET hash a 1 b x",
                        "ZADD scores 0.1 a -2 b inf c",
                        "XADD stream 1-1 a b",
                        "XADD stream 2-1 a c",
                        "XADD stream 3-1 d 5 e f",
                        "XADD stream 4-1 a d",
                        "XGROUP CREATE stream group 0",
                        "XREADGROUP GROUP group reader COUNT 2 STREAMS stream >",
                        "XGROUP CREATECONSUMER stream group idle",
                        "XDEL stream 3-1",
                        "XGROUP CREATE empty group $ MKSTREAM",
                        "SELECT 9",
                        "SETRANGE large 1500000 x")
                .forEach(line -> client.must(line.split(" ")));
        for (String command : List.of("RPUSH list", "SADD set", "HSET hash", "ZADD scores")) {
            Stream<String> numbers = IntStream.range(0, 1200).mapToObj(Integer::toString);
            client.must(Stream.concat(Stream.of(command.split(" ")), numbers).toArray(String[]::new));
        }
    }

    static String digest(Node node) {
        return node.must("DEBUG", "DIGEST").text();
    }

    /** What {@link #digest} leaves out. */
    static List<Resp> details(Node node) {
        Map<String, Resp> stream = node.must("XINFO", "STREAM", "stream").map();
        return List.of(
                node.must("PEXPIRETIME", "number"),
                node.must("XINFO", "GROUPS", "stream"),
                node.must("XINFO", "GROUPS", "empty"),
                node.must("XPENDING", "stream", "group"),
                stream.get("entries-added"),
                stream.get("max-deleted-entry-id"));
    }

    static void rewrite(Node node) {
        node.must("BGREWRITEAOF");
        awaitRewrite(node);
    }

    static void awaitRewrite(Node node) {
        Node.eventually()
                .untilAsserted(() -> assertThat(node.info())
                        .containsEntry("aof_rewrite_scheduled", "0")
                        .containsEntry("aof_rewrite_in_progress", "0")
                        .containsEntry("aof_last_bgrewrite_status", "ok"));
    }

    /** Keeps a snapshot running until {@link #resumeSnapshots}. */
    static void slowSnapshots(Node node) {
        node.must("CONFIG", "SET", "rdb-key-save-delay", "200000");
    }

    static void resumeSnapshots(Node node) {
        node.must("CONFIG", "SET", "rdb-key-save-delay", "0");
    }

    static Path aofFolder(Node node) {
        return node.folder().resolve("appendonlydir");
    }

    static Path manifest(Node node) {
        return aofFolder(node).resolve("appendonly.aof.manifest");
    }

    static List<String> aofFiles(Node node) throws IOException {
        try (Stream<Path> files = Files.list(aofFolder(node))) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    static void requireSoundAof(Node node) {
        Run.Result check = Run.of(
                        Tools.require("redis-check-aof"), manifest(node).toString())
                .finish();
        assertThat(check.exitCode()).as(check.output()).isZero();
    }

    /** Starts a node that must refuse to, and returns what it printed this time. */
    static String refusal(Node node, String... arguments) {
        int printedBefore = node.log().length();
        assertThat(node.launch(arguments).awaitExit()).isEqualTo(1);
        return node.log().substring(printedBefore);
    }
}
