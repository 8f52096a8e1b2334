package io.baton.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

@ExtendWith(BatonExtension.class)
class ExampleTest {
    @Test
    void theCartSurvivesAFailover(BatonGroup group) {
        BatonNode old = group.master();
        try (var redis = new Jedis(old.host(), old.port())) {
            redis.set("cart", "3 apples");
        }
        old.kill();
        BatonNode promoted = group.awaitNewMaster(old);
        try (var redis = new Jedis(promoted.host(), promoted.port())) {
            assertThat(redis.get("cart")).isEqualTo("3 apples");
        }
    }
}
