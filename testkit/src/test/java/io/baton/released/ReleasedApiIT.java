package io.baton.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.testkit.BatonExtension;
import io.baton.testkit.BatonGroup;
import io.baton.testkit.BatonNode;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;

/**
 * A program that was written against the testkit 0.1.0, outside its package, and that release's signatures. Neither is
 * ever changed: a later release only adds its own.
 */
class ReleasedApiIT {
    private static final String PASSWORD = "sesame";

    @RegisterExtension
    static final BatonExtension SINGLE = BatonExtension.perClass(BatonGroup.singleServer());

    /** A program that is not compiled anew needs the exact types, which the compiler would let change. */
    @Test
    void everyReleasedSignatureIsStillThere() throws IOException {
        try (InputStream released = getClass().getResourceAsStream("api-0.1.0.txt")) {
            assertThat(Stream.of(BatonExtension.class, BatonGroup.class, BatonGroup.Builder.class, BatonNode.class)
                            .flatMap(ReleasedApiIT::signaturesOf))
                    .containsAll(new String(released.readAllBytes(), StandardCharsets.UTF_8)
                            .lines()
                            .toList());
        }
    }

    @Test
    void extensionHandsOutItsGroup(BatonGroup group) {
        assertThat(group).isSameAs(SINGLE.group());
        assertThat(group.servers()).containsExactly(group.master());
        assertThat(group.sentinels()).isEmpty();
    }

    @Test
    void groupKeepsAWriteThroughEveryFault() {
        BatonGroup.Builder builder = BatonGroup.builder()
                .name("orders")
                .replicas(2)
                .sentinels(3)
                .durable()
                .password(PASSWORD)
                .downAfter(Duration.ofSeconds(2))
                .timeout(Duration.ofSeconds(60))
                .serverConfig("maxclients 500")
                .sentinelConfig("maxclients 400");
        try (BatonGroup group = builder.start()) {
            assertThat(group.name()).isEqualTo("orders");
            List<String> addresses = group.sentinelAddresses();
            assertThat(addresses).hasSize(3).contains(group.sentinels().get(0).address());
            BatonNode first = group.master();
            try (Jedis client = connect(first)) {
                client.set("order", "placed");
            }

            BatonNode replica = group.replicas().get(0);
            replica.pause();
            assertThat(replica.isRunning()).isFalse();
            replica.resume();
            group.partition(replica);
            group.heal();
            group.awaitStable();

            first.kill();
            BatonNode second = group.awaitNewMaster(first);
            first.restart();
            BatonNode third = group.handOver();

            assertThat(second).isNotIn(first, third);
            try (Jedis client = connect(third)) {
                assertThat(client.get("order")).isEqualTo("placed");
            }
        }
    }

    private static Jedis connect(BatonNode node) {
        var client = new Jedis(node.host(), node.port(), 30_000);
        client.auth(PASSWORD);
        return client;
    }

    private static Stream<String> signaturesOf(Class<?> type) {
        Stream<String> members = Stream.concat(Stream.of(type.getConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(member -> Modifier.isPublic(member.getModifiers()))
                .map(member -> member.toGenericString().replace("synchronized ", ""));
        Stream<String> interfaces = Stream.of(type.getInterfaces())
                .map(implemented -> type.getName() + " implements " + implemented.getName());
        return Stream.concat(Stream.of(type.toGenericString()), Stream.concat(interfaces, members));
    }
}
