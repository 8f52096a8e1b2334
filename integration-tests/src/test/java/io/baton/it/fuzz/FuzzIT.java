package io.baton.it.fuzz;

import static io.baton.it.harness.Implementation.REDIS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Child;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Tools;
import io.baton.it.persistence.Data;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs each target for a fixed number of inputs from a fixed seed, or for {@code -Dfuzz.seconds} from a random one. */
class FuzzIT {
    private static final int SECONDS = Integer.getInteger("fuzz.seconds", 0);
    private static final int BRIEF_RUNS = 3000;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void resp() throws IOException {
        fuzz(
                RespTarget.class,
                List.of(
                        "\2*2\r\n$3\r\nGET\r\n$1\r\nk\r\nget \"a\\x41\" 'b'\r\n",
                        "\1*3\r\n+OK\r\n:1\r\n*2\r\n$-1\r\n$2\r\nab\r\n-ERR x\r\n"));
    }

    @Test
    void rdb() throws IOException {
        Node redis = nodes.server(REDIS);
        Data.fill(redis);
        List<String> samples = new ArrayList<>();
        redis.must("KEYS", "*").texts().stream()
                .sorted()
                .forEach(key -> samples.add(redis.must("DUMP", key).text()));
        RespClient client = redis.connect();
        client.must("SELECT", "9");
        client.must("FLUSHDB");
        client.must("SAVE");
        samples.add(Files.readString(redis.folder().resolve("dump.rdb"), ISO_8859_1));

        fuzz(RdbTarget.class, samples);
    }

    @Test
    void aof() throws IOException {
        fuzz(
                AofTarget.class,
                List.of(
                        "#TS:1\r\n*1\r\n$5\r\nMULTI\r\n*2\r\n$4\r\nINCR\r\n$1\r\nk\r\n*1\r\n$4\r\nEXEC\r\n",
                        "file \"a b\" seq 1 type b\n# comment\nfile old seq 1 type h\nfile new seq 2 type i\n"));
    }

    private void fuzz(Class<?> target, List<String> samples) throws IOException {
        Path corpus = nodes.folder();
        for (int i = 0; i < samples.size(); i++) {
            Files.writeString(corpus.resolve("sample-" + i), samples.get(i), ISO_8859_1);
        }
        Path findings = Files.createDirectories(Tools.projectHome().resolve("integration-tests/target/fuzz"));
        var jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:+UseSerialGC",
                        "-Xmx512m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + target.getName(),
                        "--instrumentation_includes=io.baton.**",
                        "--custom_hook_includes=io.baton.**",
                        "-max_len=4096",
                        "-rss_limit_mb=0",
                        SECONDS > 0 ? "-max_total_time=" + SECONDS : "-runs=" + BRIEF_RUNS,
                        SECONDS > 0 ? "-seed=0" : "-seed=1",
                        corpus.toString())
                .directory(findings.toFile());

        Child run = nodes.spawn(jazzer);

        assertThat(run.awaitExit(Duration.ofSeconds(SECONDS + 180L)))
                .as("the input is in %s", findings)
                .isZero();
        assertThat(run.output()).containsPattern("Done \\d+ runs");
    }
}
