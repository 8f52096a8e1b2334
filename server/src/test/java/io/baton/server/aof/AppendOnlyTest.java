package io.baton.server.aof;

import static io.baton.server.harness.RespConversation.commands;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** When writes reach the append-only file, when it is rewritten, and how it is replayed. */
class AppendOnlyTest {
    private static final Path AOF_FOLDER = SimulatedNode.FOLDER.resolve("appendonlydir");

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aReplyWaitsForItsWriteAndWaitaofForItsFsync() {
        SimulatedNode node = nodes.server("appendonly yes");
        Path increment = AOF_FOLDER.resolve("appendonly.aof.1.incr.aof");
        SimulatedConnection client = node.connect();
        client.must("DEBUG", "AOF-FLUSH-SLEEP", "200000");

        client.must("SET", "key", "value");

        assertThat(node.read(increment)).isEqualTo(commands("SELECT 0", "SET key value"));
        assertThat(client.must("WAITAOF", "1", "0", "0").texts()).containsExactly("1", "0");
        client.must("CONFIG", "SET", "appendfsync", "no");
        client.must("SET", "key", "unsynced");
        assertThat(client.must("WAITAOF", "1", "0", "200").texts()).containsExactly("0", "0");
        client.must("CONFIG", "SET", "appendfsync", "always");
        client.must("SET", "key", "synced");
        assertThat(client.must("WAITAOF", "1", "0", "1").texts()).containsExactly("1", "0");

        client.sendRaw(commands("CONFIG SET appendfsync no", "DEL key", "WAITAOF 1 0 0"));
        node.awaitInfo("blocked_clients", "1");
        node.must("CONFIG", "SET", "appendonly", "no");
        assertThat(Stream.generate(client::read).limit(3).toList().get(2).text())
                .endsWith("appendonly is disabled.");
    }

    @Test
    void writesAreHeldBackWhileTooMuchWaitsForTheDisk() {
        SimulatedNode node = nodes.server("appendonly yes", "auto-aof-rewrite-percentage 0");
        SimulatedConnection client = node.connect();
        String append = commands("APPEND key " + "x".repeat(4 << 20));
        client.must("DEBUG", "AOF-FLUSH-SLEEP", "1000000");

        client.sendRaw(append.repeat(12) + commands("INFO persistence"));

        Stream.generate(client::read)
                .limit(12)
                .forEach(reply -> assertThat(reply.isError()).isFalse());
        String waiting = client.read().text().replaceAll("(?s).*aof_buffer_length:(\\d+).*", "$1");
        assertThat(Long.parseLong(waiting)).isLessThan(37 << 20);
        assertThat(node.infoNumber("aof_current_size")).isGreaterThan(48 << 20);
    }

    @Test
    void growthStartsARewriteAndOtherSnapshotsMakeOneWait() {
        SimulatedNode node = nodes.server("appendonly yes", "auto-aof-rewrite-min-size 10kb");
        node.must("SET", "key", "x".repeat(20_000));
        node.awaitInfo("aof_rewrites", "1");
        awaitRewrite(node);
        assertThat(node.infoNumber("aof_current_size")).isLessThan(1000).isEqualTo(node.infoNumber("aof_base_size"));

        node.must("DEBUG", "POPULATE", "1000");
        slowSnapshots(node);
        node.must("BGSAVE");
        assertThat(node.must("BGREWRITEAOF").text()).endsWith("scheduled");
        assertThat(node.info("aof_rewrite_scheduled")).isEqualTo("1");
        resumeSnapshots(node);
        awaitRewrite(node);
        assertThat(node.info("aof_rewrites")).isEqualTo("2");

        slowSnapshots(node);
        node.must("BGREWRITEAOF");
        assertThat(node.call("BGREWRITEAOF").text()).endsWith("already in progress");
        assertThat(node.call("BGSAVE").text()).contains("Use BGSAVE SCHEDULE");
        node.must("INCR", "during");
        SimulatedConnection saver = node.connect();
        saver.send("SAVE");
        node.awaitInfo("rdb_bgsave_in_progress", "1");
        node.must("INCR", "during");
        resumeSnapshots(node);
        assertThat(saver.read().text()).isEqualTo("OK");
        awaitRewrite(node);
        node.must("DEBUG", "LOADAOF");
        assertThat(node.must("GET", "during").text()).isEqualTo("2");
    }

    @Test
    void replayReportsProgressAndDropsNoKeyOnTheWay() {
        SimulatedNode node = nodes.newServer(
                "appendonly yes", "key-load-delay 100000", "maxmemory 1", "maxmemory-policy allkeys-lru");
        node.write(
                Path.of("appendonly.aof"),
                commands("SET kept 1 PXAT 1000", "SET gone 1 PXAT 1000")
                        + commands("INCR n").repeat(2000)
                        + commands("PERSIST kept"));

        node.launch();
        nodes.await(() -> !node.info("loading_loaded_bytes").matches("0?"));
        assertThat(node.call("GET", "n").text()).startsWith("LOADING");
        node.must("CONFIG", "SET", "key-load-delay", "0", "maxmemory", "0");

        assertThat(node.awaitReady().must("MGET", "kept", "gone", "n").texts()).containsExactly("1", "", "2000");
    }

    @Test
    void aReplicaNeverJoinsTheNewStreamToItsOldBase() throws IOException {
        SimulatedNode master = nodes.server();
        master.must("DEBUG", "POPULATE", "1000");
        SimulatedNode replica = nodes.server("appendonly yes", "appendfsync always");
        replica.must("SET", "old", "1");
        slowSnapshots(replica);
        replica.must("REPLICAOF", master.host(), master.portText());
        replica.awaitSyncWith(master);
        SimulatedConnection writer = master.connect();
        writer.must("SET", "new", "1");
        replica.awaitSyncWith(master);
        assertThat(writer.must("WAITAOF", "0", "1", "300").texts()).containsExactly("0", "0");

        replica.kill();

        assertThat(replica.start().must("KEYS", "*").texts()).containsExactly("old");
        assertThat(aofFiles(replica)).noneMatch(name -> name.startsWith("temp-"));

        replica.must("REPLICAOF", master.host(), master.portText());
        replica.awaitSyncWith(master);
        writer.must("INCR", "new");
        assertThat(writer.must("WAITAOF", "0", "1", "0").texts()).containsExactly("0", "1");
        replica.kill();
        assertThat(digest(replica.start())).isEqualTo(digest(master));
    }

    private static String digest(SimulatedNode node) {
        return node.must("DEBUG", "DIGEST").text();
    }

    private void awaitRewrite(SimulatedNode node) {
        nodes.eventually(() -> assertThat(node.info())
                .containsEntry("aof_rewrite_scheduled", "0")
                .containsEntry("aof_rewrite_in_progress", "0")
                .containsEntry("aof_last_bgrewrite_status", "ok"));
    }

    /** Keeps a snapshot running until {@link #resumeSnapshots}. */
    private static void slowSnapshots(SimulatedNode node) {
        node.must("CONFIG", "SET", "rdb-key-save-delay", "200000");
    }

    private static void resumeSnapshots(SimulatedNode node) {
        node.must("CONFIG", "SET", "rdb-key-save-delay", "0");
    }

    private static List<String> aofFiles(SimulatedNode node) throws IOException {
        return node.disk().list(AOF_FOLDER).stream()
                .map(file -> file.getFileName().toString())
                .toList();
    }
}
