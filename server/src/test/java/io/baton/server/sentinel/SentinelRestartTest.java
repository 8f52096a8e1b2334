package io.baton.server.sentinel;

import static io.baton.server.harness.SimulatedGroup.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A sentinel's starts as containers arrange them: with a start script, an odd mount, a full disk or a new address. */
class SentinelRestartTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    /** What a start script does with the original {@code monitor} line. */
    enum StartScript {
        APPENDS((file, line) -> file + line),
        PREPENDS((file, line) -> line + file),
        REPLACES((file, line) -> file.replaceAll("(?m)^sentinel monitor .*\n", "") + line),
        APPENDS_TO_A_FILE_WITHOUT_NOTES((file, line) -> file.replaceAll("(?m)^#baton-v1 .*\n", "") + line),
        PREPENDS_TO_A_FILE_WITHOUT_NOTES((file, line) -> line + file.replaceAll("(?m)^#baton-v1 .*\n", ""));

        @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
        private final BinaryOperator<String> edit;

        StartScript(BinaryOperator<String> edit) {
            this.edit = edit;
        }
    }

    @ParameterizedTest
    @EnumSource
    void electedMasterOutranksTheOriginalLine(StartScript script) {
        SimulatedGroup group = nodes.group().servers(2).sentinels(1).start();
        SimulatedNode sentinel = group.sentinels().get(0);
        failOver(group);

        for (int start = 0; start < 2; start++) {
            sentinel.shutDown();
            String original = monitor(group.servers().get(0).host());
            sentinel.write(sentinel.configFile(), script.edit.apply(sentinel.read(sentinel.configFile()), original));
            assertThat(masterOf(sentinel.start()))
                    .isEqualTo(group.servers().get(1).host());
        }
        assertThat(sentinel.read(sentinel.configFile())).containsOnlyOnce("sentinel monitor");
    }

    @Test
    void lineThatIsEditedToNameANewServerIsObeyed() {
        SimulatedGroup group = nodes.group().servers(2).sentinels(1).start();
        SimulatedNode sentinel = group.sentinels().get(0);
        failOver(group);
        sentinel.shutDown();

        sentinel.write(
                sentinel.configFile(),
                StartScript.REPLACES.edit.apply(sentinel.read(sentinel.configFile()), monitor("10.9.9.9")));

        assertThat(masterOf(sentinel.start())).isEqualTo("10.9.9.9");
    }

    @Test
    void filesThatAreMountedAloneKeepAFailover() {
        SimulatedGroup group = nodes.group().servers(2).sentinels(1).start();
        SimulatedNode sentinel = group.sentinels().get(0);
        SimulatedNode replica = group.servers().get(1);
        replica.disk().mountAlone(replica.configFile());
        sentinel.disk().mountAlone(sentinel.configFile());
        sentinel.restart();

        failOver(group);

        assertThat(masterOf(sentinel.restart())).isEqualTo(replica.host());
        assertThat(replica.read(replica.configFile())).doesNotContain("replicaof");
    }

    @Test
    void sentinelWithAFullDiskServesAndFollowsButDoesNotVote() {
        SimulatedGroup group = nodes.group().servers(2).start();
        SimulatedNode full = group.sentinels().get(0);
        full.shutDown();
        full.disk().setFull(true);
        full.start();
        nodes.advance(Duration.ofSeconds(10));
        assertThat(group.sentinels().get(1).must("SENTINEL", "DOCTOR", NAME).text())
                .contains("No space left on device")
                .doesNotContain("no hello");
        assertThat(full.call("SENTINEL", "FAILOVER", NAME).text()).contains("cannot save its state");

        failOver(group);

        String candidate = "c".repeat(40);
        String[] request = {"SENTINEL", "IS-MASTER-DOWN-BY-ADDR", masterOf(full), "6379", "99", candidate};
        assertThat(full.must(request).elements().get(1).text()).isEqualTo("*");
        assertThat(full.log()).containsOnlyOnce("not able to save");
        full.disk().setFull(false);
        nodes.eventually(
                () -> assertThat(full.must(request).elements().get(1).text()).isEqualTo(candidate));
    }

    @Test
    void firstStartOnAFullDiskServes() {
        SimulatedNode master = nodes.server();
        SimulatedNode sentinel = nodes.newSentinel(monitor(master.host()));
        sentinel.disk().setFull(true);

        assertThat(masterOf(sentinel.start())).isEqualTo(master.host());
    }

    @Test
    void sentinelsThatAllMoveWhileTheMasterIsDeadFindEachOther() {
        SimulatedGroup group = nodes.group().servers(2).start();
        group.sentinels().forEach(SimulatedNode::kill);
        group.servers().get(0).kill();
        String free = "10.9.9.9";
        for (SimulatedNode sentinel : group.sentinels()) {
            String left = sentinel.host();
            sentinel.moveTo(free);
            free = left;
        }
        group.sentinels().forEach(SimulatedNode::start);

        failOver(group);

        nodes.eventually(() -> assertThat(group.sentinels())
                .allSatisfy(sentinel -> assertThat(
                                sentinel.must("SENTINEL", "SENTINELS", NAME).elements())
                        .hasSize(2)));
    }

    @Test
    void sentinelAtADeadPeersAddressIsNoMajority() {
        SimulatedGroup group = nodes.group().servers(2).start();
        group.sentinels().forEach(SimulatedNode::kill);
        group.servers().get(0).kill();
        SimulatedNode survivor = group.sentinels().get(0);
        survivor.moveTo(group.sentinels().get(1).host());
        survivor.start();

        nodes.advance(Duration.ofSeconds(30));

        assertThat(survivor.log()).doesNotContain("+odown", "+elected-leader");
        assertThat(survivor.must("SENTINEL", "DOCTOR", NAME).text()).contains("this sentinel's own address");
    }

    private void failOver(SimulatedGroup group) {
        group.servers().get(0).kill();
        String promoted = group.servers().get(1).host();
        nodes.await(() -> group.sentinels().stream()
                .allMatch(sentinel -> masterOf(sentinel).equals(promoted)));
    }

    private static String masterOf(SimulatedNode sentinel) {
        return sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
                .texts()
                .get(0);
    }

    private static String monitor(String host) {
        return "sentinel monitor " + NAME + " " + host + " 6379 1\n";
    }
}
