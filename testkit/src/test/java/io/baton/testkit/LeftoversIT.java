package io.baton.testkit;

import static io.baton.testkit.Clients.connect;
import static io.baton.testkit.Clients.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

@EnabledOnOs(OS.LINUX)
class LeftoversIT {
    private static final long DATA_BYTES = 16 << 20;

    private final List<BatonGroup> groups = new ArrayList<>();

    @Test
    void groupThatIsClosedInTheMiddleOfEverythingLeavesNothing() throws IOException {
        List<Thread> threads = threads();
        // The first run loads the libraries, and fills the pool of buffers that all of Netty's sockets share.
        closeABusyGroup();
        long openFiles = countOpenFiles();
        long offHeapBytes = offHeapBytes();

        long peakOffHeapBytes = closeABusyGroup();

        assertThat(threads()).isSubsetOf(threads);
        assertThat(countOpenFiles()).isLessThanOrEqualTo(openFiles);
        assertThat(peakOffHeapBytes).isGreaterThan(offHeapBytes + 3 * DATA_BYTES);
        assertThat(offHeapBytes()).isLessThan(offHeapBytes + DATA_BYTES / 4);
        for (BatonGroup group : groups) {
            for (BatonNode node : Stream.concat(group.servers().stream(), group.sentinels().stream())
                    .toList()) {
                assertThat(node.folder().getParent()).doesNotExist();
            }
        }
    }

    @Test
    void portIsFreeAfterClosing() throws IOException {
        BatonNode server;
        try (BatonGroup group = BatonGroup.singleServer().start()) {
            server = group.master();
        }

        try (var successor = new ServerSocket(server.port(), 1, InetAddress.getByName(server.host()))) {
            assertThat(successor.isBound()).isTrue();
        }
    }

    @Test
    void startThatFailsNamesTheMistakeAndLeavesNoThread() {
        List<Thread> threads = threads();
        BatonGroup.Builder mistaken = BatonGroup.builder().sentinelConfig("maxclient 5");

        assertThatIllegalStateException()
                .isThrownBy(mistaken::start)
                .withMessageContaining("Did you mean \"maxclients\"");
        assertThat(threads()).isSubsetOf(threads);
    }

    /** Ends it with a script, a save, a full sync, a pause and a partition under way. Gives the peak of its memory. */
    private long closeABusyGroup() {
        try (BatonGroup group = BatonGroup.builder()
                        .replicas(3)
                        .downAfter(Duration.ofMinutes(1))
                        .serverConfig(
                                "appendonly yes", "repl-backlog-size 32mb", "busy-reply-threshold 10", "io-threads 2")
                        .start();
                Jedis master = connect(group.master());
                Jedis scripted = connect(group.replicas().get(0))) {
            groups.add(group);
            for (int key = 0; key < 1024; key++) {
                master.setrange("key:" + key, DATA_BYTES / 1024 - 1, "x");
            }
            group.awaitStable();
            List<BatonNode> replicas = group.replicas();

            scripted.getConnection()
                    .sendCommand(Protocol.Command.EVAL, "while true do pcall(redis.call, 'ping') end", "0");
            scripted.getConnection().getMany(0);
            await().pollInSameThread().until(() -> isBusy(replicas.get(0)));

            on(replicas.get(1), redis -> redis.configSet("rdb-key-save-delay", "100000"));
            on(replicas.get(1), Jedis::bgsave);
            replicas.get(1).pause();

            master.configSet("rdb-key-save-delay", "5000");
            on(replicas.get(2), Jedis::replicaofNoOne);
            on(replicas.get(2), redis -> redis.set("diverged", "yes"));
            BatonNode source = group.servers().get(0);
            on(replicas.get(2), redis -> redis.replicaof(source.host(), source.port()));
            await().pollInSameThread()
                    .until(() -> on(replicas.get(2), Jedis::info).contains("async_loading:1"));
            group.partition(replicas.get(2));
            return offHeapBytes();
        }
    }

    private static boolean isBusy(BatonNode node) {
        try {
            node.console().ask("PING");
            return false;
        } catch (NotYet refusal) {
            return refusal.getMessage().contains("BUSY");
        }
    }

    /** All but the JDK's own cleaners, which it starts when first needed and keeps. */
    private static List<Thread> threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.getName().startsWith("Cleaner-"))
                .toList();
    }

    private static long countOpenFiles() throws IOException {
        try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
            return descriptors.filter(LeftoversIT::isOpenedByAProgram).count();
        }
    }

    /** The JVM's compiler threads read the kernel's memory figures at any moment, so such a file may be open briefly. */
    private static boolean isOpenedByAProgram(Path descriptor) {
        try {
            Path target = Files.readSymbolicLink(descriptor);
            return !target.startsWith("/sys") && !target.startsWith("/proc");
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    private static long offHeapBytes() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
    }
}
