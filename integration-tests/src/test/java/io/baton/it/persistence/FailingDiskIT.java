package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A limit on the size of the process's files stands in for a full disk. */
class FailingDiskIT {
    private static final String LIMIT_BYTES = "100000";
    private static final String TOO_LARGE = "x".repeat(150_000);

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aFailingAppendRefusesWritesUntilTheDiskWorks() {
        Node node = nodes.server(BATON, "appendonly yes");
        node.must("SET", "before", "1");
        limitFiles(node, LIMIT_BYTES);

        node.must("APPEND", "large", TOO_LARGE);

        assertThat(node.call("SET", "refused", "1").text()).startsWith("MISCONF Errors writing to the AOF file: ");
        assertThat(node.must("GET", "before").text()).isEqualTo("1");
        assertThat(node.info("aof_last_write_status")).isEqualTo("err");
        assertThat(node.call("SHUTDOWN").text()).contains("Errors trying to SHUTDOWN");

        limitFiles(node, "unlimited");
        node.awaitInfo("aof_last_write_status", "ok");
        node.must("SET", "after", "1");
        String digest = Data.digest(node);
        node.must("DEBUG", "LOADAOF");
        assertThat(Data.digest(node)).isEqualTo(digest);
    }

    @Test
    void underAlwaysAFailedWriteIsNotAcknowledged() {
        Node node = nodes.server(BATON, "appendonly yes", "appendfsync always");
        limitFiles(node, LIMIT_BYTES);
        RespClient client = node.connect();

        client.send("SET", "large", TOO_LARGE);

        assertThat(client.isClosedByServer()).isTrue();
        assertThat(node.call("PING").text()).startsWith("MISCONF");
        node.must("CONFIG", "SET", "appendonly", "no");
        node.must("SET", "key", "1");
        node.awaitInfo("aof_last_write_status", "ok");
        Data.requireSoundAof(node);
    }

    @Test
    void aFailedFsyncIsMadeGoodByANewBase() throws IOException {
        Node node = nodes.server(BATON, "appendonly yes", "appendfsync always");
        node.must("DEBUG", "POPULATE", "1000");
        // This device takes writes, loses them, and refuses to sync.
        Files.createSymbolicLink(Data.aofFolder(node).resolve("appendonly.aof.2.incr.aof"), Path.of("/dev/null"));
        Data.slowSnapshots(node);
        node.must("BGREWRITEAOF");
        RespClient client = node.connect();

        client.send("INCR", "n");

        assertThat(client.isClosedByServer()).isTrue();
        assertThat(node.call("INCR", "n").text()).startsWith("MISCONF");
        Data.resumeSnapshots(node);
        node.awaitInfo("aof_last_write_status", "ok");
        node.must("INCR", "n");
        node.must("DEBUG", "LOADAOF");
        assertThat(node.must("GET", "n").text()).isEqualTo("2");
    }

    @Test
    void aFailedRewriteLosesNothingAndAFailedFirstOneIsRepeated() throws IOException {
        Node node = nodes.server(BATON, "appendonly yes", "rdbcompression no");
        node.must("SET", "large", TOO_LARGE);
        limitFiles(node, LIMIT_BYTES);

        node.must("BGREWRITEAOF");
        node.awaitInfo("aof_last_bgrewrite_status", "err");
        node.must("SET", "later", "1");
        node.must("DEBUG", "LOADAOF");
        assertThat(node.must("DBSIZE").number()).isEqualTo(2);

        node.must("CONFIG", "SET", "appendonly", "no");
        node.must("CONFIG", "SET", "appendonly", "yes");
        Node.eventually().until(() -> node.infoNumber("aof_rewrites_consecutive_failures") >= 2);
        node.must("SET", "last", "1");
        limitFiles(node, "unlimited");
        Data.awaitRewrite(node);
        node.must("DEBUG", "LOADAOF");
        assertThat(node.must("DBSIZE").number()).isEqualTo(3);
        assertThat(Data.aofFiles(node)).hasSize(3);
    }

    @Test
    void aFailingSavePointKeepsTheOldDumpAndTheNodeRunning() throws IOException {
        Node node = nodes.server(BATON, "save 1 1", "rdbcompression no");
        node.must("SET", "small", "1");
        node.awaitInfo("rdb_changes_since_last_save", "0");
        Path dump = node.folder().resolve("dump.rdb");
        byte[] saved = Files.readAllBytes(dump);
        limitFiles(node, LIMIT_BYTES);

        node.must("SET", "large", TOO_LARGE);
        node.awaitInfo("rdb_last_bgsave_status", "err");
        node.signal("TERM");
        node.awaitLog("Errors trying to shut down the server");

        assertThat(node.call("SET", "refused", "1").text()).startsWith("MISCONF");
        assertThat(dump).hasBinaryContent(saved);
        limitFiles(node, "unlimited");
        node.awaitInfo("rdb_last_bgsave_status", "ok");
        node.must("SET", "accepted", "1");
        assertThat(node.folder()).isDirectoryNotContaining("glob:**/temp-*");
    }

    private static void limitFiles(Node node, String bytes) {
        Run.Result set = Run.of(Tools.require("prlimit"), "--pid", Long.toString(node.pid()), "--fsize=" + bytes + ":")
                .finish();
        assertThat(set.exitCode()).as(set.output()).isZero();
    }
}
