package io.baton.it.http;

import static io.baton.it.harness.Implementation.BATON;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MetricsIT {
    private static final Path RULES = Tools.projectHome().resolve("docs/alerts.yml");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void everyRoleGivesSoundMetricsAndTogetherAllThatTheRulesUse() throws IOException {
        Group group = nodes.group()
                .servers(BATON, BATON)
                .sentinels(BATON)
                .quorum(1)
                .sentinelConfig("sentinel down-after-milliseconds " + Group.NAME + " 30000")
                .withHttp()
                .start();
        Node master = group.master();
        Node replica = group.replicas().get(0);
        Node sentinel = group.sentinels().get(0);
        master.must("SET", "key", "value", "EX", "1000");
        sentinel.must("SENTINEL", "MONITOR", "odd\"}\\name", Node.HOST, Integer.toString(nodes.freePort()), "2");

        assertThat(scrape(master))
                .contains(
                        "baton_master 1.0",
                        "baton_keys{db=\"0\"} 1.0",
                        "baton_expiring_keys{db=\"0\"} 1.0",
                        "baton_command_calls_total{command=\"set\"} 1.0",
                        "baton_replica_lag_bytes{replica=\"127.0.0.1:" + replica.port() + "\"}");
        assertThat(scrape(replica)).contains("baton_master 0.0", "baton_fit{role=\"replica\"} 1.0");
        assertThat(scrape(sentinel))
                .contains(
                        "baton_group_promotable_replicas{group=\"mymaster\"} 1.0",
                        "baton_group_quorum_ok{group=\"mymaster\"} 1.0",
                        "baton_group_quorum_ok{group=\"odd\\\"}\\\\name\"} 0.0");
        assertThat(metricNames(scrape(master) + scrape(replica) + scrape(sentinel)))
                .containsAll(metricNames(Files.readString(RULES)));

        sentinel.must("SENTINEL", "FAILOVER", Group.NAME);
        Node.eventually()
                .untilAsserted(() -> assertThat(scrape(sentinel))
                        .contains(
                                "baton_group_failovers_total{group=\"mymaster\"} 1.0",
                                "baton_group_last_failover_seconds{group=\"mymaster\"}"));
    }

    @Test
    void rulesAreSilentWhileAllIsWellAndEachFiresWhenItIsNot() throws IOException {
        Path folder = nodes.folder();
        Files.copy(RULES, folder.resolve("alerts.yml"));
        try (InputStream test = requireNonNull(MetricsIT.class.getResourceAsStream("alerts-test.yml"))) {
            Files.copy(test, folder.resolve("test.yml"));
        }

        assertSucceeds(promtool("check", "rules", "alerts.yml").in(folder));
        assertSucceeds(promtool("test", "rules", "test.yml").in(folder));
    }

    private static String scrape(Node node) {
        String metrics = Http.to(node).get("/metrics").body();
        assertSucceeds(promtool("check", "metrics").input(metrics));
        return metrics;
    }

    private static List<String> metricNames(String text) {
        return Pattern.compile("baton_\\w+")
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static Run promtool(String... arguments) {
        return Run.of(Tools.require("promtool"), arguments);
    }

    private static void assertSucceeds(Run run) {
        Run.Result result = run.finish();
        assertThat(result.exitCode()).as(result.output()).isZero();
    }
}
