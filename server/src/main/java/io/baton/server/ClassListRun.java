package io.baton.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.server.config.CommandLine;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Takes a small group through two handovers, in one process on loopback. The build runs it to record which
 * classes a node needs; from that archive a node starts sooner, and its first failover is not spent loading code.
 */
final class ClassListRun {
    private static final String HOST = "127.0.0.1";
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);

    private final Path folder;

    private ClassListRun(Path folder) {
        this.folder = folder;
    }

    /** Takes a scratch folder. A failure only makes the archive less complete, so it does not fail the build. */
    public static void main(String[] arguments) {
        try {
            new ClassListRun(Files.createTempDirectory(Path.of(arguments[0]), "rehearsal")).run();
        } catch (IOException | RuntimeException failure) {
            System.err.println("The rehearsal ended early, so nodes may start more slowly: " + failure);
        }
        Runtime.getRuntime().halt(0);
    }

    private void run() throws IOException {
        int master = start("master", "repl-diskless-sync-delay 0");
        for (String command :
                List.of("SET a 1 EX 99", "GET a", "HSET h f v", "LPUSH l v", "SADD s v", "ZADD z 1.5 m", "BGSAVE")) {
            ask(master, command);
        }
        int replica = start("replica", "replicaof " + HOST + " " + master);
        int bystander = start("bystander", "replicaof " + HOST + " " + master, "replica-priority 0");
        askUntil(replica, "INFO", "master_link_status:up");
        askUntil(bystander, "INFO", "master_link_status:up");
        ask(master, "SET b 2\r\nWAIT 2 100");
        String[] watching = {
            "sentinel monitor group " + HOST + " " + master + " 2",
            "sentinel monitor dead " + HOST + " " + freePort() + " 1",
            "sentinel down-after-milliseconds dead 50"
        };
        int sentinel = start("sentinel1", watching);
        start("sentinel2", watching);
        askUntil(sentinel, "SENTINEL CKQUORUM group", "+OK");
        askUntil(sentinel, "SENTINEL FAILOVER group", "+OK");
        askUntil(master, "INFO", "master_link_status:up");
        askUntil(sentinel, "SENTINEL MASTER dead", "o_down");
        askUntil(sentinel, "SENTINEL MASTER group", "flags\r\n$6\r\nmaster\r\n");
        ask(replica, "SHUTDOWN SAVE FAILOVER");
    }

    private int start(String name, String... lines) throws IOException {
        int port = freePort();
        Path dir = Files.createDirectory(folder.resolve(name));
        Path file = Files.write(dir.resolve("node.conf"), List.of(lines));
        List<String> words = new ArrayList<>(List.of(
                file.toString(),
                "--bind",
                HOST,
                "--port",
                "" + port,
                "--dir",
                dir.toString(),
                "--logfile",
                "node.log"));
        if (name.startsWith("sentinel")) {
            words.add("--sentinel");
        }
        new Thread(() -> Main.run(CommandLine.parse(words.toArray(String[]::new)))).start();
        askUntil(port, "PING", "+PONG");
        return port;
    }

    private static int freePort() throws IOException {
        try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    private static void askUntil(int port, String command, String expected) throws IOException {
        long startNanos = System.nanoTime();
        while (!ask(port, command).contains(expected)) {
            if (System.nanoTime() - startNanos > PATIENCE_NANOS) {
                throw new IOException(command + " never said " + expected);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }

    /** The reply, or why there was none. */
    private static String ask(int port, String command) {
        try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(5000);
            socket.getOutputStream().write((command + "\r\nQUIT\r\n").getBytes(ISO_8859_1));
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1).replaceFirst("\\+OK\r\n$", "");
        } catch (IOException failure) {
            return failure.toString();
        }
    }
}
