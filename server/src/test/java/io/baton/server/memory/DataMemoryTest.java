package io.baton.server.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.baton.protocol.Bytes;
import io.baton.server.harness.Resp;
import io.baton.server.harness.RespConversation;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code maxmemory} and a container make of the data, of its copies and of large values. */
class DataMemoryTest {
    private static final int MEGABYTE = 1 << 20;

    private static final String FULL = "OOM command not allowed when the container's memory is nearly full.";

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void copiesCountAsARestartWouldLoadThem() {
        SimulatedNode node = nodes.server("maxmemory 5mb");
        node.must("EVAL", "for i = 1, 1000 do redis.call('RPUSH', 'list', string.rep('x', 1000)) end", "0");
        int copies = 0;
        while (copies < 40 && !node.call("COPY", "list", "copy" + copies).isError()) {
            copies++;
        }
        long before = node.infoNumber("used_memory_dataset");
        node.must("SAVE");

        assertThat(copies).isBetween(4, 5);
        assertThat(node.restart().infoNumber("used_memory_dataset")).isCloseTo(before, withinPercentage(2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"noeviction", "allkeys-lru"})
    void aSnapshotRefusesNoWriteAndEvictsNoKey(String policy) {
        SimulatedNode node = nodes.server("maxmemory 8mb", "maxmemory-policy " + policy, "rdb-key-save-delay 10000000");
        fill(node, 60, "a");
        node.must("BGSAVE");
        fill(node, 60, "b");
        assertThat(node.infoNumber("mem_not_counted_for_evict")).isGreaterThan(5 * MEGABYTE);
        assertThat(node.infoNumber("used_memory") - node.infoNumber("mem_not_counted_for_evict"))
                .isLessThan(7 * MEGABYTE);

        try (SimulatedConnection client = node.connect()) {
            client.must("SELECT", "1");
            client.must("SET", "other", "database");
        }
        node.must("FLUSHDB");
        fill(node, 60, "c");
        assertThat(node.info()).containsEntry("evicted_keys", "0").containsEntry("rdb_bgsave_in_progress", "1");
    }

    @Test
    void aSnapshotDoesNotLiftTheLimit() {
        SimulatedNode node =
                nodes.server("maxmemory 4mb", "maxmemory-policy allkeys-random", "rdb-key-save-delay 10000000");
        fill(node, 30, "a");
        node.must("BGSAVE");
        for (int i = 0; i < 60; i++) {
            node.must(
                    "EVAL",
                    "for i = 1, 200 do redis.call('RPUSH', KEYS[1], string.rep('x', 1000)) end",
                    "1",
                    "list" + i);
        }

        assertThat(node.infoNumber("used_memory_dataset")).isLessThan(4 * MEGABYTE + 300_000);
        assertThat(node.infoNumber("mem_not_counted_for_evict")).isLessThan(4 * MEGABYTE);
        assertThat(node.info("rdb_bgsave_in_progress")).isEqualTo("1");
    }

    @Test
    void aStalledReplicaRaisesUsedMemoryButNotWhatEvictionSees() {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = nodes.replicaOf(master);
        replica.awaitSyncWith(master);
        replica.freeze();
        master.must("EVAL", "for i = 1, 100 do redis.call('SET', 'key', string.rep('x', 1e5)) end", "0");

        Map<String, String> info = master.info();
        long used = Long.parseLong(info.get("used_memory"));
        assertThat(used).isGreaterThan(4 * MEGABYTE);
        assertThat(used - Long.parseLong(info.get("mem_not_counted_for_evict"))).isBetween(100_000L, 200_000L);
    }

    @Test
    void largeValuesOfEveryTypeReachReplicasFilesAndPayloads() {
        SimulatedNode master = nodes.server("appendonly yes", "aof-use-rdb-preamble no");
        SimulatedNode replica = nodes.replicaOf(master);
        replica.awaitSyncWith(master);
        String large = new Random(1)
                .ints(1_700_000, 'a', 'z')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
        master.must("SET", "string", large);
        master.must("RPUSH", "list", "first", large, large);
        master.must("HSET", "hash", large, large);
        master.must("SADD", "set", large);
        master.must("ZADD", "sorted", "1", large);
        master.must("XADD", "stream", "1-1", "field", large);
        master.must("SET", large, "value of a large key");
        for (String key : List.of("string", "list", "hash", "set", "sorted", "stream")) {
            master.must(
                    "RESTORE", "restored-" + key, "0", master.must("DUMP", key).text());
            assertThat(master.must("DEBUG", "DIGEST-VALUE", "restored-" + key))
                    .isEqualTo(master.must("DEBUG", "DIGEST-VALUE", key));
        }
        assertThat(master.must("RPOPLPUSH", "list", "list").text().equals(large))
                .isTrue();
        assertThat(master.must("HGET", "restored-hash", large).text().equals(large))
                .isTrue();
        assertThat(master.must("SPOP", "set").text().equals(large)).isTrue();
        replica.awaitCopyOf(master);
        nodes.replicaOf(master).awaitCopyOf(master);

        Resp digest = master.must("DEBUG", "DIGEST");
        assertThat(master.restart().must("DEBUG", "DIGEST")).isEqualTo(digest);
        master.must("BGREWRITEAOF");
        master.awaitInfo("aof_rewrite_in_progress", "0");
        assertThat(master.info("aof_last_bgrewrite_status")).isEqualTo("ok");
        assertThat(master.restart().must("DEBUG", "DIGEST")).isEqualTo(digest);
    }

    @Test
    void dataStopsShortOfTheContainerAndDeletingMakesRoomAtOnce() {
        SimulatedNode node = inContainer();
        int keys = 0;
        while (keys < 1000 && !node.call("SETRANGE", "key" + keys, "99999", "x").isError()) {
            keys++;
        }

        assertThat(node.infoNumber("used_memory_dataset")).isBetween(24L * MEGABYTE, 32L * MEGABYTE);
        assertThat(node.call("SET", "key", "value").text()).isEqualTo(FULL);
        IntStream.range(0, 30).forEach(key -> node.must("DEL", "key" + key));
        assertThat(node.call("SET", "key", "value").text()).isEqualTo("OK");
    }

    @Test
    void aStringThatCannotFitIsRefusedBeforeAnythingChanges() {
        SimulatedNode node = inContainer();
        try (SimulatedConnection client = node.connect()) {
            assertThat(client.call("SETBIT", "bits", "800000000", "1").text()).isEqualTo(FULL);
            assertThat(client.call("EXISTS", "bits").number()).isZero();
        }
    }

    @Test
    void aSnapshotWithoutRoomForItsCopiesFailsInsteadOfAWrite() {
        SimulatedNode node = inContainer("rdb-key-save-delay 10000000");
        fill(node, 230, "a");
        node.must("BGSAVE");
        fill(node, 230, "b");

        node.awaitInfo("rdb_bgsave_in_progress", "0");
        assertThat(node.call("SET", "key", "value").text()).isEqualTo("OK");
        assertThat(node.log()).contains("Giving up the snapshot");
    }

    @Test
    void aReplicaWithoutRoomForTwoDatasetsDropsItsOwnOnceTheMastersHasArrived() {
        SimulatedNode master = inContainer();
        SimulatedNode replica = inContainer();
        fill(master, 250, "a");
        fill(replica, 250, "b");
        replica.must("REPLICAOF", master.host(), master.portText());

        replica.awaitCopyOf(master);
        assertThat(replica.log()).contains("Dropping the old data");
    }

    @ParameterizedTest
    @CsvSource({"intact, broken, Wrong RDB checksum", "REDIS00, REDIX00, Wrong signature"})
    void aReplicaWithoutRoomForTwoDatasetsKeepsItsOwnIfTheSnapshotIsDamaged(String sent, String arrived, String cause) {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = inContainer();
        master.must("SET", "new", "intact");
        fill(replica, 250, "b");
        nodes.network().tap((from, data) -> Bytes.of(data.toString().replace(sent, arrived)));
        replica.must("REPLICAOF", master.host(), master.portText());

        nodes.await(() -> master.infoNumber("sync_full") > 1 || !replica.isAlive());
        assertThat(replica.log()).contains(cause).doesNotContain("Dropping the old data");
        nodes.eventually(() -> assertThat(replica.must("DBSIZE").number()).isEqualTo(250));
    }

    @Test
    void aLargeDeletionWhoseCopiesCannotFitIsRefusedBeforeAnythingChanges() {
        SimulatedNode node = inContainer("appendonly yes");
        node.must("SET", "key", "value");

        assertThat(deleteKeyBesideOneOf(18 * MEGABYTE, node).text()).isEqualTo(FULL);
        assertThat(deleteKeyBesideOneOf(2 * MEGABYTE, node).number()).isEqualTo(1);
    }

    @Test
    void aReplicaThatDroppedItsDataForNothingExits() {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = inContainer();
        fill(master, 600, "a");
        fill(replica, 250, "b");
        replica.must("SAVE");
        Resp digest = replica.must("DEBUG", "DIGEST");
        replica.must("REPLICAOF", master.host(), master.portText());

        nodes.await(() -> !replica.isAlive());
        master.kill();
        assertThat(replica.start().must("DEBUG", "DIGEST")).isEqualTo(digest);
    }

    @Test
    void aScriptWhoseWritesOutgrowTheContainerEndsTheNodeAndLeavesNoTrace() {
        SimulatedNode node = inContainer("appendonly yes");
        node.connect()
                .send("EVAL", "for i = 1, 2000 do redis.call('SET', 'key', ARGV[1]) end", "0", "x".repeat(50_000));

        nodes.await(() -> !node.isAlive());
        assertThat(node.start().must("EXISTS", "key").number()).isZero();
    }

    /** The request arrives in parts, as a socket would deliver it. */
    private Resp deleteKeyBesideOneOf(int nameBytes, SimulatedNode node) {
        String request = RespConversation.encode(List.of("DEL", "key", "k".repeat(nameBytes)));
        try (SimulatedConnection client = node.connect()) {
            client.sendRaw(request.substring(0, MEGABYTE));
            nodes.advance(Duration.ofMillis(100));
            client.sendRaw(request.substring(MEGABYTE));
            return client.read();
        }
    }

    private SimulatedNode inContainer(String... lines) {
        SimulatedNode node = nodes.newServer(lines).configure("save \"\"").start();
        node.platform().process().limitMemoryTo(128 * MEGABYTE);
        node.must("SETRANGE", "first", Integer.toString(3 * MEGABYTE), "x");
        nodes.advance(Duration.ofSeconds(1));
        node.must("DEL", "first");
        return node;
    }

    /** Writes to so many strings of 100 KB, each in a command of its own. */
    private static void fill(SimulatedNode node, int keys, String letter) {
        try (SimulatedConnection client = node.connect()) {
            IntStream.range(0, keys).forEach(key -> client.must("SETRANGE", "key" + key, "99999", letter));
        }
    }
}
