package io.baton.server.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fields that expire, together with replicas, files and the other features. */
class FieldExpiryTest {
    /** More than one lookup removes. */
    private static final int MANY = 1000;

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void fieldsGoUnaskedAndTheKeyWithTheLast() {
        SimulatedNode master = nodes.server("notify-keyspace-events Ehg");
        SimulatedNode replica = nodes.replicaOf(master);
        master.must("HSETEX", "key", "PX", "500", "FIELDS", "1", "early", "1");
        master.must("HSETEX", "key", "PX", "1500", "FIELDS", "1", "late", "2");
        SimulatedConnection events = master.connect();
        events.must("PSUBSCRIBE", "__keyevent*");
        assertThat(master.info("db0")).endsWith("subexpiry=1");

        nodes.advance(Duration.ofSeconds(1));
        assertThat(replica.must("HKEYS", "key").texts()).containsExactly("late");
        nodes.advance(Duration.ofSeconds(1));

        assertThat(replica.must("DBSIZE").number()).isZero();
        assertThat(master.infoNumber("expired_subkeys")).isEqualTo(2);
        assertThat(Stream.generate(events::read)
                        .limit(3)
                        .map(event -> event.get(2).text().split(":")[1]))
                .containsExactly("hexpired", "hexpired", "del");
    }

    @Test
    void fieldsThatAreNotRemovedYetAreOutOfSight() {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = nodes.replicaOf(master);
        fillWithOverdueFields(master);

        for (SimulatedNode node : List.of(replica, master)) {
            assertThat(node.must("HLEN", "key").number()).isOne();
            assertThat(node.must("HRANDFIELD", "key", "-3").texts()).containsOnly("kept");
            assertThat(node.must("HGETALL", "key").texts()).containsExactly("kept", "1");
            assertThat(node.must("HGET", "key", "f999").isNull()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HDEL key kept",
                "HGETDEL key FIELDS 1 kept",
                "HEXPIRE key 0 FIELDS 1 kept",
                "HINCRBY key f999 1",
                "HSETNX key f999 new",
                "HSETEX key KEEPTTL FIELDS 1 f999 new",
                "SORT suffixes BY nosort GET k*->f999 STORE other",
                "COPY key other",
                "RENAME key other"
            })
    void replicaAgreesAfterAWriteAmongOverdueFields(String command) {
        SimulatedNode master = nodes.server();
        SimulatedNode replica = nodes.replicaOf(master);
        master.must("RPUSH", "suffixes", "ey");
        fillWithOverdueFields(master);

        master.must(command.split(" "));
        master.must("DEBUG", "SET-ACTIVE-EXPIRE", "1");
        nodes.advance(Duration.ofSeconds(1));

        assertThat(replica.must("DBSIZE")).isEqualTo(master.must("DBSIZE"));
        assertThat(replica.must("DEBUG", "DIGEST")).isEqualTo(master.must("DEBUG", "DIGEST"));
        assertThat(replica.info("db0")).isEqualTo(master.info("db0"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"redis", "valkey"})
    void dumpOfAHashWithOverdueFieldsIsRestored(String format) {
        SimulatedNode node = nodes.server("field-expiry-format " + format);
        fillWithOverdueFields(node);

        node.must("RESTORE", "copy", "0", node.must("DUMP", "key").text());

        assertThat(node.must("HGETALL", "copy").texts()).containsExactly("kept", "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"appendonly no", "aof-use-rdb-preamble no", "field-expiry-format valkey"})
    void timesOutlastARestart(String line) {
        SimulatedNode node = nodes.server("appendonly yes", line);
        node.must("HSETEX", "key", "PX", "100", "FIELDS", "2", "gone", "1", "saved", "1");
        node.must("BGREWRITEAOF");
        node.must("HPEXPIREAT", "key", "4000000000000", "FIELDS", "1", "saved");
        node.must("HINCRBYFLOAT", "key", "saved", "0.5");
        node.shutDown("SAVE");
        nodes.advance(Duration.ofSeconds(1));

        node.start();

        assertThat(node.must("HGETALL", "key").texts()).containsExactly("saved", "1.5");
        assertThat(node.must("HPEXPIRETIME", "key", "FIELDS", "1", "saved").texts())
                .containsExactly("4000000000000");
    }

    @Test
    void conditionsCombineAsInValkey() {
        SimulatedNode node = nodes.server();
        node.must("HSET", "key", "lasting", "1", "expiring", "1");
        node.must("HEXPIRE", "key", "100", "FIELDS", "1", "expiring");

        assertThat(node.must("HEXPIRE key 50 XX LT FIELDS 2 lasting expiring".split(" "))
                        .texts())
                .containsExactly("0", "1");
        assertThat(node.call("HEXPIRE key 50 GT LT FIELDS 1 lasting".split(" ")).isError())
                .isTrue();
        assertThat(node.call("HEXPIRE key 50 NX FIELDS 1 lasting XX".split(" ")).isError())
                .isTrue();
    }

    @Test
    void anExpiryBreaksAWatch() {
        SimulatedNode node = nodes.server();
        node.must("HSET", "key", "kept", "1");
        node.must("HSETEX", "key", "PX", "100", "FIELDS", "1", "gone", "1");
        SimulatedConnection client = node.connect();
        client.must("WATCH", "key");

        nodes.advance(Duration.ofSeconds(1));

        client.must("MULTI");
        assertThat(client.must("EXEC").isNull()).isTrue();
    }

    private void fillWithOverdueFields(SimulatedNode master) {
        master.must("DEBUG", "SET-ACTIVE-EXPIRE", "0");
        master.must("HSET", "key", "kept", "1");
        master.must(
                "EVAL",
                "for i = 1, ARGV[1] do redis.call('HSETEX', 'key', 'PX', 100, 'FIELDS', 1, 'f' .. i, 7) end",
                "0",
                "" + 3 * MANY);
        nodes.advance(Duration.ofSeconds(1));
    }
}
