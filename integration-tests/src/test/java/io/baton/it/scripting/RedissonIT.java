package io.baton.it.scripting;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.redisson.Redisson;
import org.redisson.api.RLock;
import org.redisson.api.RRateLimiter;
import org.redisson.api.RateType;
import org.redisson.api.RedissonClient;
import org.redisson.client.RedisException;
import org.redisson.config.Config;
import org.redisson.config.ReadMode;

class RedissonIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void aLockAndARateLimiterHoldThroughAFailover() {
        Group group = nodes.group().start();
        RedissonClient holder = connect(group);
        RedissonClient rival = connect(group);
        RLock lock = holder.getLock("lock");
        lock.lock(10, TimeUnit.MINUTES);
        RRateLimiter limiter = holder.getRateLimiter("limiter");
        limiter.trySetRate(RateType.OVERALL, 3, Duration.ofHours(1));
        assertThat(limiter.tryAcquire(2)).isTrue();
        assertThat(rival.getLock("lock").tryLock()).isFalse();

        Node old = group.master();
        group.replicas().forEach(replica -> replica.awaitSyncWith(old));
        old.kill();
        group.awaitFailoverFrom(old);
        for (RedissonClient client : List.of(holder, rival)) {
            Node.eventually()
                    .ignoreExceptionsInstanceOf(RedisException.class)
                    .until(() -> client.getAtomicLong("probe").incrementAndGet() > 0);
        }

        assertThat(rival.getLock("lock").tryLock()).isFalse();
        assertThat(limiter.tryAcquire()).isTrue();
        assertThat(limiter.tryAcquire()).isFalse();
        lock.unlock();
        assertThat(rival.getLock("lock").tryLock()).isTrue();
    }

    private RedissonClient connect(Group group) {
        var config = new Config().setNettyThreads(2).setCheckLockSyncedSlaves(false);
        config.useSentinelServers()
                .setMasterName(Group.NAME)
                .setReadMode(ReadMode.MASTER)
                .setMasterConnectionMinimumIdleSize(2)
                .addSentinelAddress(group.sentinels().stream()
                        .map(sentinel -> "redis://" + Node.HOST + ":" + sentinel.port())
                        .toArray(String[]::new));
        RedissonClient client = Redisson.create(config);
        nodes.afterTest(() -> client.shutdown(0, 5, TimeUnit.SECONDS));
        return client;
    }
}
