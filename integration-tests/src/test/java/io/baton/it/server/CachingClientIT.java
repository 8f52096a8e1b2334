package io.baton.it.server;

import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.TrackingArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.support.caching.CacheAccessor;
import io.lettuce.core.support.caching.CacheFrontend;
import io.lettuce.core.support.caching.ClientSideCaching;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CachingClientIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void lettucesCacheIsInvalidatedBeforeAndAfterAFailover() {
        Group group = nodes.group().start();
        RedisURI.Builder uri = RedisURI.builder().withSentinelMasterId(Group.NAME);
        group.sentinels().forEach(sentinel -> uri.withSentinel(Node.HOST, sentinel.port()));
        Map<String, String> cache = new ConcurrentHashMap<>();
        try (RedisClient client = RedisClient.create(uri.build());
                StatefulRedisConnection<String, String> connection = client.connect()) {
            CacheFrontend<String, String> cached =
                    ClientSideCaching.enable(CacheAccessor.forMap(cache), connection, TrackingArgs.Builder.enabled());
            assertFollowsWrites(cached, cache, group.master());

            group.master().kill();
            Node promoted = group.awaitFailoverFrom(group.master());
            // Tracking belongs to a connection, so an application starts afresh on a new one, with Redis too.
            eventually()
                    .ignoreExceptions()
                    .until(() -> connection
                            .sync()
                            .clientTracking(TrackingArgs.Builder.enabled())
                            .equals("OK"));
            cache.clear();

            assertFollowsWrites(cached, cache, promoted);
        }
    }

    private static void assertFollowsWrites(
            CacheFrontend<String, String> cached, Map<String, String> cache, Node master) {
        master.must("SET", "key", "old");
        eventually().until(() -> "old".equals(cached.get("key")));
        assertThat(cache).containsEntry("key", "old");
        master.must("SET", "key", "new");
        eventually().until(() -> "new".equals(cached.get("key")));
    }
}
