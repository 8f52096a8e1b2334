package io.baton.testkit;

import java.util.function.Function;
import redis.clients.jedis.Jedis;

/** Talks to nodes as an application would. */
final class Clients {
    private static final int TIMEOUT_MILLIS = 30_000;

    private Clients() {}

    static Jedis connect(BatonNode node) {
        return new Jedis(node.host(), node.port(), TIMEOUT_MILLIS);
    }

    static <T> T on(BatonNode node, Function<Jedis, T> command) {
        try (Jedis jedis = connect(node)) {
            return command.apply(jedis);
        }
    }

    static String get(BatonNode node, String key) {
        return on(node, redis -> redis.get(key));
    }

    static void set(BatonNode node, String key, String value) {
        on(node, redis -> redis.set(key, value));
    }
}
