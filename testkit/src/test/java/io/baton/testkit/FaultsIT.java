package io.baton.testkit;

import static io.baton.testkit.Clients.connect;
import static io.baton.testkit.Clients.get;
import static io.baton.testkit.Clients.on;
import static io.baton.testkit.Clients.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.net.ConnectException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

class FaultsIT {
    // On a busy machine, a shorter silence would add failovers of its own.
    @RegisterExtension
    final BatonExtension baton = BatonExtension.perTest(BatonGroup.builder().downAfter(Duration.ofSeconds(3)));

    @Test
    void killedMasterDropsItsClientsAndComesBackAsAReplica(BatonGroup group) {
        BatonNode old = group.master();
        try (Jedis client = connect(old)) {
            client.set("key", "before");
            old.kill();

            assertThatThrownBy(client::ping).isInstanceOf(JedisConnectionException.class);
        }
        assertThatThrownBy(() -> new Socket(old.host(), old.port()).close()).isInstanceOf(ConnectException.class);
        BatonNode promoted = group.awaitNewMaster(old);
        on(promoted, redis -> redis.append("key", " and after"));

        old.restart();
        group.awaitStable();

        assertThat(group.replicas()).contains(old);
        assertThat(get(old, "key")).isEqualTo("before and after");
    }

    @Test
    void masterThatRestartsEmptyAtOnceErasesNothing(BatonGroup group) {
        BatonNode old = group.master();
        set(old, "key", "value");

        old.restart();

        assertThat(get(group.awaitNewMaster(old), "key")).isEqualTo("value");
    }

    @Test
    void pausedMasterIsSilentAndIsReplaced(BatonGroup group) {
        BatonNode old = group.master();
        old.pause();

        assertThatThrownBy(() -> {
                    try (var impatient = new Jedis(old.host(), old.port(), 100)) {
                        impatient.ping();
                    }
                })
                .hasRootCauseInstanceOf(SocketTimeoutException.class);
        set(group.awaitNewMaster(old), "key", "value");
        old.resume();
        group.awaitStable();

        assertThat(get(old, "key")).isEqualTo("value");
    }

    @Test
    void masterThatIsCutOffTakesWritesThatHealingDiscards(BatonGroup group) {
        BatonNode old = group.master();
        group.partition(old, group.sentinels().get(0));
        set(old, "key", "doomed");

        BatonNode promoted = group.awaitNewMaster(old);
        assertThat(get(promoted, "key")).isNull();
        set(promoted, "key", "kept");
        assertThat(get(old, "key")).isEqualTo("doomed");

        group.heal();
        group.awaitStable();
        assertThat(get(old, "key")).isEqualTo("kept");
    }

    @Test
    void healingDeliversWhatWasHeldUpOnTheSameLink(BatonGroup group) {
        BatonNode master = group.master();
        BatonNode replica = group.replicas().get(0);
        String large = "x".repeat(8 << 20);
        group.partition(replica);
        try (Jedis client = connect(master)) {
            client.set("key", large);
            assertThat(client.waitReplicas(1, 0)).isOne();
            assertThat(client.waitReplicas(2, 200)).isOne();
            assertThat(get(replica, "key")).isNull();

            group.heal();

            assertThat(client.waitReplicas(2, 0)).isEqualTo(2);
            assertThat(get(replica, "key")).hasSameSizeAs(large);
            assertThat(client.info("stats")).contains("sync_full:2", "sync_partial_ok:0");
        }
    }

    @Test
    void handoversLoseNoWrite(BatonGroup group) {
        var acknowledged = new AtomicLong();
        var stopped = new AtomicBoolean();
        var writer = CompletableFuture.runAsync(() -> {
            while (!stopped.get()) {
                try (Jedis client = connect(group.master())) {
                    while (!stopped.get()) {
                        client.incr("count");
                        acknowledged.incrementAndGet();
                    }
                } catch (JedisException masterHasMoved) {
                    // The next turn asks where to.
                }
            }
        });

        for (int round = 0; round < 2; round++) {
            long before = acknowledged.get();
            await().until(() -> acknowledged.get() > before);
            BatonNode old = group.master();
            assertThat(group.handOver()).isNotEqualTo(old).isEqualTo(group.master());
        }
        stopped.set(true);
        writer.join();

        assertThat(Long.parseLong(get(group.master(), "count"))).isGreaterThanOrEqualTo(acknowledged.get());
    }

    @Test
    void restartedSentinelLearnsOfTheFailoverThatItMissed(BatonGroup group) {
        BatonNode absent = group.sentinels().get(0);
        absent.kill();
        BatonNode promoted = group.handOver();

        absent.restart();
        group.awaitStable();

        assertThat(on(absent, redis -> redis.sentinelGetMasterAddrByName(group.name()))
                        .get(1))
                .isEqualTo(Integer.toString(promoted.port()));
    }
}
