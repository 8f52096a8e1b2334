package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AppendOnlyIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aReplyWaitsForItsWriteAndWaitaofForItsFsync() {
        Node node = nodes.server(BATON, "appendonly yes");
        Path increment = Data.aofFolder(node).resolve("appendonly.aof.1.incr.aof");
        RespClient client = node.connect();
        client.must("DEBUG", "AOF-FLUSH-SLEEP", "200000");

        client.must("SET", "key", "value");

        assertThat(increment).content().isEqualTo(Data.commands("SELECT 0", "SET key value"));
        assertThat(client.must("WAITAOF", "1", "0", "0").texts()).containsExactly("1", "0");
        client.must("CONFIG", "SET", "appendfsync", "no");
        client.must("SET", "key", "unsynced");
        assertThat(client.must("WAITAOF", "1", "0", "200").texts()).containsExactly("0", "0");
        client.must("CONFIG", "SET", "appendfsync", "always");
        client.must("SET", "key", "synced");
        assertThat(client.must("WAITAOF", "1", "0", "1").texts()).containsExactly("1", "0");

        client.sendRaw(Data.commands("CONFIG SET appendfsync no", "DEL key", "WAITAOF 1 0 0"));
        node.awaitInfo("blocked_clients", "1");
        node.must("CONFIG", "SET", "appendonly", "no");
        assertThat(Stream.generate(client::read).limit(3).toList().get(2).text())
                .endsWith("appendonly is disabled.");
    }

    @Test
    void writesAreHeldBackWhileTooMuchWaitsForTheDisk() {
        Node node = nodes.server(BATON, "appendonly yes", "auto-aof-rewrite-percentage 0");
        RespClient client = node.connect();
        String append = Data.commands("APPEND key " + "x".repeat(4 << 20));
        client.must("DEBUG", "AOF-FLUSH-SLEEP", "1000000");

        client.sendRaw(append.repeat(12) + Data.commands("INFO persistence"));

        Stream.generate(client::read)
                .limit(12)
                .forEach(reply -> assertThat(reply.isError()).isFalse());
        String waiting = client.read().text().replaceAll("(?s).*aof_buffer_length:(\\d+).*", "$1");
        assertThat(Long.parseLong(waiting)).isLessThan(37 << 20);
        assertThat(node.infoNumber("aof_current_size")).isGreaterThan(48 << 20);
    }

    @Test
    void growthStartsARewriteAndOtherSnapshotsMakeOneWait() {
        Node node = nodes.server(BATON, "appendonly yes", "auto-aof-rewrite-min-size 10kb");
        node.must("SET", "key", "x".repeat(20_000));
        node.awaitInfo("aof_rewrites", "1");
        Data.awaitRewrite(node);
        assertThat(node.infoNumber("aof_current_size")).isLessThan(1000).isEqualTo(node.infoNumber("aof_base_size"));

        node.must("DEBUG", "POPULATE", "1000");
        Data.slowSnapshots(node);
        node.must("BGSAVE");
        assertThat(node.must("BGREWRITEAOF").text()).endsWith("scheduled");
        assertThat(node.info("aof_rewrite_scheduled")).isEqualTo("1");
        Data.resumeSnapshots(node);
        Data.awaitRewrite(node);
        assertThat(node.info("aof_rewrites")).isEqualTo("2");

        Data.slowSnapshots(node);
        node.must("BGREWRITEAOF");
        assertThat(node.call("BGREWRITEAOF").text()).endsWith("already in progress");
        assertThat(node.call("BGSAVE").text()).contains("Use BGSAVE SCHEDULE");
        node.must("INCR", "during");
        node.must("SAVE");
        node.must("INCR", "during");
        Data.resumeSnapshots(node);
        Data.awaitRewrite(node);
        node.must("DEBUG", "LOADAOF");
        assertThat(node.must("GET", "during").text()).isEqualTo("2");
    }

    @Test
    void switchingOnInATransactionKeepsEachWriteOnce() {
        Node node = nodes.server(BATON);
        RespClient client = node.connect();
        Stream.of("MULTI", "INCR n", "CONFIG SET appendonly yes", "INCR n", "EXEC", "INCR n")
                .forEach(line -> client.must(line.split(" ")));
        Data.awaitRewrite(node);
        Stream.of("MULTI", "INCR n", "INCR n", "CONFIG SET appendonly no", "INCR n", "EXEC")
                .forEach(line -> client.must(line.split(" ")));

        Data.requireSoundAof(node);
        client.must("DEBUG", "LOADAOF");
        assertThat(client.must("GET", "n").text()).isEqualTo("5");
    }

    @Test
    void replayReportsProgressAndDropsNoKeyOnTheWay() throws IOException {
        Node node = nodes.newServer(
                BATON, "appendonly yes", "key-load-delay 100000", "maxmemory 1", "maxmemory-policy allkeys-lru");
        Files.writeString(
                node.folder().resolve("appendonly.aof"),
                Data.commands("SET kept 1 PXAT 1000", "SET gone 1 PXAT 1000")
                        + Data.commands("INCR n").repeat(2000)
                        + Data.commands("PERSIST kept"));

        node.launch();
        Node.eventually().until(() -> !node.info("loading_loaded_bytes").matches("0?"));
        assertThat(node.call("GET", "n").text()).startsWith("LOADING");
        node.must("CONFIG", "SET", "key-load-delay", "0", "maxmemory", "0");

        assertThat(node.awaitReady().must("MGET", "kept", "gone", "n").texts()).containsExactly("1", "", "2000");
    }

    @Test
    void reloadingSendsNothingToReplicas() {
        Node master = nodes.server(BATON, "appendonly yes");
        Node replica = nodes.replicaOf(master, REDIS);
        master.must("INCR", "n");

        master.must("DEBUG", "LOADAOF");
        master.must("INCR", "n");

        replica.awaitSyncWith(master);
        assertThat(replica.must("GET", "n").text()).isEqualTo("2");
    }

    @Test
    void aReplicaNeverJoinsTheNewStreamToItsOldBase() throws IOException {
        Node master = nodes.server(BATON);
        master.must("DEBUG", "POPULATE", "1000");
        Node replica = nodes.server(BATON, "appendonly yes", "appendfsync always");
        replica.must("SET", "old", "1");
        Data.slowSnapshots(replica);
        replica.must("REPLICAOF", Node.HOST, master.portText());
        replica.awaitSyncWith(master);
        RespClient writer = master.connect();
        writer.must("SET", "new", "1");
        replica.awaitSyncWith(master);
        assertThat(writer.must("WAITAOF", "0", "1", "300").texts()).containsExactly("0", "0");

        replica.kill();

        assertThat(replica.start().must("KEYS", "*").texts()).containsExactly("old");
        assertThat(Data.aofFiles(replica)).noneMatch(name -> name.startsWith("temp-"));

        replica.must("REPLICAOF", Node.HOST, master.portText());
        replica.awaitSyncWith(master);
        writer.must("INCR", "new");
        assertThat(writer.must("WAITAOF", "0", "1", "0").texts()).containsExactly("0", "1");
        replica.kill();
        assertThat(Data.digest(replica.start())).isEqualTo(Data.digest(master));
    }
}
