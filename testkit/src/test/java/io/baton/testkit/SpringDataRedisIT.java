package io.baton.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;

class SpringDataRedisIT {
    @RegisterExtension
    static final BatonExtension BATON = BatonExtension.perClass(BatonGroup.builder());

    @Test
    void templateFollowsAFailover(BatonGroup group) {
        var connections = new LettuceConnectionFactory(
                new RedisSentinelConfiguration(group.name(), Set.copyOf(group.sentinelAddresses())));
        connections.start();
        try {
            var counters = new StringRedisTemplate(connections).opsForValue();
            counters.increment("visits");
            BatonNode old = group.master();

            old.kill();
            BatonNode promoted = group.awaitNewMaster(old);

            await().atMost(Duration.ofSeconds(30)).ignoreExceptions().until(() -> counters.increment("visits") > 1);
            assertThat(Clients.get(promoted, "visits")).isEqualTo("2");
            assertThat(BATON.group()).isSameAs(group);
        } finally {
            connections.destroy();
        }
    }
}
