package io.baton.testkit;

import static io.baton.testkit.Clients.get;
import static io.baton.testkit.Clients.on;
import static io.baton.testkit.Clients.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class BuilderIT {
    @Test
    void singleServerKeepsItsPortAndWhatItHasSaved() {
        try (BatonGroup group =
                BatonGroup.singleServer().serverConfig("appendonly yes").start()) {
            BatonNode server = group.master();
            set(server, "key", "value");

            server.restart();

            assertThat(get(server, "key")).isEqualTo("value");
            assertThat(group.servers()).containsExactly(server);
            assertThat(group.sentinels()).isEmpty();
        }
    }

    @Test
    void shutdownEndsTheNodeAndNotTheJvm() {
        try (BatonGroup group =
                BatonGroup.singleServer().serverConfig("save 3600 1").start()) {
            BatonNode server = group.master();
            try (Jedis client = Clients.connect(server)) {
                client.set("key", "value");
                client.shutdown();
            }
            await().until(() -> !server.isRunning());

            server.restart();

            assertThat(get(server, "key")).isEqualTo("value");
        }
    }

    @Test
    void namePasswordAndShapeTakeEffect() {
        String password = "sé\"cret #1";
        try (BatonGroup group = BatonGroup.builder()
                .name("orders")
                .password(password)
                .replicas(1)
                .sentinels(1)
                .downAfter(Duration.ofSeconds(7))
                .sentinelConfig("sentinel parallel-syncs orders 4")
                .start()) {
            BatonNode promoted = group.handOver();

            assertThat(promoted).isEqualTo(group.servers().get(1));
            assertThatThrownBy(() -> get(promoted, "key")).hasMessageContaining("NOAUTH");
            try (Jedis sentinel = Clients.connect(group.sentinels().get(0))) {
                sentinel.auth(password);
                assertThat(sentinel.sentinelMaster("orders"))
                        .containsEntry("down-after-milliseconds", "7000")
                        .containsEntry("parallel-syncs", "4");
            }
        }
    }

    @Test
    void durableMasterThatIsCutOffAcknowledgesNothing() {
        try (BatonGroup group = BatonGroup.builder().durable().start()) {
            BatonNode old = group.master();
            set(old, "key", "kept");

            group.partition(old);

            assertThatThrownBy(() -> set(old, "key", "doomed")).hasMessageMatching("(UNCONFIRMED|NOMAJORITY).*");
            assertThat(get(group.awaitNewMaster(old), "key")).isEqualTo("kept");
            group.heal();
            group.awaitStable();
            assertThat(get(old, "key")).isEqualTo("kept");
        }
    }

    @Test
    void waitThatCannotEndSaysWhatIsMissing() {
        try (BatonGroup group = BatonGroup.singleServer().start()) {
            group.master().kill();
            Thread.currentThread().interrupt();

            assertThatIllegalStateException().isThrownBy(group::awaitStable).withMessageContaining("is not running");
        } finally {
            Thread.interrupted();
        }
    }

    @Test
    void scriptsRunAndTheVersionIsKnown() {
        try (BatonGroup group = BatonGroup.singleServer().start()) {
            Object sum = on(group.master(), redis -> redis.eval("return 6 * 7"));
            String info = on(group.master(), Jedis::info);

            assertThat(sum).isEqualTo(42L);
            assertThat(info).containsPattern("baton_version:\\d");
        }
    }
}
