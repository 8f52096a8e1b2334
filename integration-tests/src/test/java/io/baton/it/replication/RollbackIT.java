package io.baton.it.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import io.baton.testkit.BatonGroup;
import io.baton.testkit.BatonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** A master is cut off together with a client, as in the partition drill. */
class RollbackIT {
    private static final int WRITES = 2000;

    @Test
    void replayingTheOldMastersFileBringsBackEveryLostWrite() throws IOException {
        try (BatonGroup group = BatonGroup.builder().start()) {
            BatonNode old = group.master();
            try (var client = new Jedis(old.host(), old.port())) {
                client.rpush("log", "before");
                group.awaitStable();
                group.partition(old);
                for (int i = 0; i < WRITES; i++) {
                    client.rpush("log", Integer.toString(i));
                }
            }
            BatonNode heir = group.awaitNewMaster(old);
            group.heal();
            group.awaitStable();

            try (var master = new Jedis(heir.host(), heir.port());
                    var demoted = new Jedis(old.host(), old.port())) {
                assertThat(demoted.lrange("log", 0, -1)).containsExactly("before");
                String name = demoted.info("replication").replaceAll("(?s).*baton_last_rollback:(\\S+).*", "$1");
                Path file = Path.of(demoted.configGet("dir").get("dir"), name);

                Run.Result replay = Run.of(Tools.require("redis-cli"), "-p", Integer.toString(heir.port()), "--pipe")
                        .input(Files.readString(file))
                        .finish();

                assertThat(replay.output()).contains("errors: 0");
                assertThat(master.lrange("log", 1, -1))
                        .isEqualTo(IntStream.range(0, WRITES)
                                .mapToObj(Integer::toString)
                                .toList());
            }
        }
    }
}
