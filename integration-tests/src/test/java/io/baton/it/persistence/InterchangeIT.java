package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.server.harness.RespConversation.commands;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each server starts from the other's files. */
class InterchangeIT {
    private static final String FIELDS_OF_LATER_VERSIONS =
            "acl_access_denied_.*|client_.*_buffer_limit_disconnections|evicted_scripts|expired_(subkeys|fields)";

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void anAppendOnlyFileGoesFromRedisToBatonAndBack(String preamble) {
        String[] options = {"appendonly yes", "aof-use-rdb-preamble " + preamble, "aof-timestamp-enabled yes"};
        Node redis = nodes.server(REDIS, options);
        Data.fill(redis);
        Data.rewrite(redis);
        redis.must("INCR", "counter");

        Node baton = takeOver(redis, nodes.newServer(BATON, options).configure("dir " + redis.folder()));
        Data.rewrite(baton);
        RespClient client = baton.connect();
        Stream.of("SELECT 9", "MULTI", "SPOP set 3", "EXPIRE hash 5000", "SELECT 3", "INCRBYFLOAT x 1.5", "EXEC")
                .forEach(line -> client.must(line.split(" ")));
        String digest = Data.digest(baton);
        baton.must("DEBUG", "LOADAOF");

        assertThat(Data.digest(baton)).isEqualTo(digest);
        Data.requireSoundAof(redis);
        takeOver(baton, redis);
    }

    @Test
    void aDumpGoesFromRedisToBatonAndBack() {
        Node redis = nodes.server(REDIS, "save 3600 1");
        Data.fill(redis);

        Node baton = takeOver(redis, nodes.newServer(BATON, "save 3600 1", "dir " + redis.folder()));
        baton.must("INCR", "counter");

        takeOver(baton, redis);
    }

    @Test
    void aSingleFileWithPreambleAndTailIsUpgraded() throws IOException {
        Node redis = nodes.server(REDIS);
        Data.fill(redis);
        redis.must("SAVE");
        redis.must("SET", "tail", "1");
        Node baton = nodes.newServer(BATON, "appendonly yes");
        Path single =
                Files.copy(redis.folder().resolve("dump.rdb"), baton.folder().resolve("appendonly.aof"));
        Files.writeString(single, commands("SET tail 1"), StandardOpenOption.APPEND);

        assertThat(Data.digest(baton.start())).isEqualTo(Data.digest(redis));
        assertThat(single).doesNotExist();
        assertThat(Data.manifest(baton))
                .hasContent("file appendonly.aof seq 1 type b\nfile appendonly.aof.1.incr.aof seq 1 type i");
    }

    @Test
    void filesAndInfoAreAsInRedisThroughTheSameSteps() throws IOException {
        String[] options = {"appendonly yes", "appendfilename \"my file\""};
        Node redis = nodes.server(REDIS, options);
        Node baton = nodes.server(BATON, options);

        for (String step : List.of(
                "SET a 1",
                "BGREWRITEAOF",
                "CONFIG SET appendonly no",
                "BGREWRITEAOF",
                "CONFIG SET aof-disable-auto-gc yes",
                "CONFIG SET appendonly yes",
                "BGREWRITEAOF",
                "CONFIG SET aof-disable-auto-gc no")) {
            assertThat(baton.must(step.split(" "))).isEqualTo(redis.must(step.split(" ")));
            Data.awaitRewrite(redis);
            Data.awaitRewrite(baton);
            Node.eventually()
                    .untilAsserted(
                            () -> assertThat(Data.aofFiles(baton)).as(step).isEqualTo(Data.aofFiles(redis)));
            assertThat(fieldNames(baton))
                    .as(step)
                    .filteredOn(name -> !name.matches(FIELDS_OF_LATER_VERSIONS))
                    .isEqualTo(fieldNames(redis));
        }
        assertThat(Data.aofFolder(baton).resolve("my file.manifest"))
                .hasSameTextualContentAs(Data.aofFolder(redis).resolve("my file.manifest"));
        assertThat(baton.info("aof_rewrites")).isEqualTo(redis.info("aof_rewrites"));
        for (String pattern : List.of("*aof*", "*append*", "supervised", "pidfile")) {
            assertThat(baton.must("CONFIG", "GET", pattern).fields())
                    .containsAllEntriesOf(redis.must("CONFIG", "GET", pattern).fields());
        }
    }

    private static List<String> fieldNames(Node node) {
        return node.must("INFO", "persistence", "stats")
                .text()
                .lines()
                .map(line -> line.split(":", 2)[0])
                .filter(name -> !name.startsWith("baton_"))
                .sorted()
                .toList();
    }

    private static Node takeOver(Node running, Node next) {
        String digest = Data.digest(running);
        List<Resp> details = Data.details(running);
        assertThat(running.terminate()).isZero();

        assertThat(Data.digest(next.start())).isEqualTo(digest);
        assertThat(Data.details(next)).isEqualTo(details);
        return next;
    }
}
