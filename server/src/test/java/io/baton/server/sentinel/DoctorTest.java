package io.baton.server.sentinel;

import static io.baton.server.harness.SimulatedGroup.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test breaks a healthy group in one way. The doctor must name that, and fall silent once it is mended. */
class DoctorTest {
    private static final String HEALTHY = "No problem found";

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedGroup group;
    private SimulatedNode master;
    private SimulatedNode replica;
    private SimulatedNode sentinel;
    private SimulatedNode peer;

    @BeforeEach
    void startHealthyGroup() {
        group = nodes.group().servers(2).start();
        master = group.servers().get(0);
        replica = group.servers().get(1);
        sentinel = group.sentinels().get(0);
        peer = group.sentinels().get(1);
        master.must("SET", "key", "value");
        awaitHealth();
    }

    @Test
    void anExaminationChangesNoRoleAndCastsNoVote() {
        String state = peer.read(peer.configFile());
        assertThat(doctor()).contains(HEALTHY);

        assertThat(replica.info("master_host")).isEqualTo(master.host());
        assertThat(master.info("role")).isEqualTo("master");
        assertThat(nodes.log()).doesNotContain("+vote-for-leader", "+new-epoch");
        assertThat(peer.read(peer.configFile())).isEqualTo(state);
        assertThat(sentinel.call("SENTINEL", "DOCTOR", "other").text()).contains("No such master");
    }

    @Test
    void replicaThatTheMasterRefuses() {
        master.must("ACL", "SETUSER", "default", "-psync", "-sync");
        master.must("CLIENT", "KILL", "TYPE", "replica");
        assertThat(doctor()).contains(replica.address() + " is not in sync: its link to the master is down");

        replica.restart();
        awaitFinding("has never synced");

        master.must("ACL", "SETUSER", "default", "+@all");
        awaitHealth();
    }

    @Test
    void replicaBehindALinkThatCarriesNothing() {
        nodes.network().cut(master.host(), replica.host());
        master.must("SET", "key", "newer");
        assertThat(doctor()).contains(replica.address() + " lags");

        nodes.network().heal();
        awaitHealth();
    }

    @Test
    void replicaThatFollowsAnotherOrNobody() {
        replica.must("REPLICAOF", "10.9.9.9", "6379");
        assertThat(doctor()).contains("follows 10.9.9.9:6379, not the master");

        replica.must("REPLICAOF", "NO", "ONE");
        assertThat(doctor()).contains("reports that it is a master");
    }

    @Test
    void replicaThatHasJustFrozen() {
        replica.freeze();
        assertThat(doctor()).contains(replica.address().toString()).doesNotContain(HEALTHY);
    }

    @Test
    void replicaThatGoesByAName() {
        SimulatedNode named = nodes.replicaOf(master, "replica-announce-ip db.test");
        nodes.network().name("db.test", named.host());
        assertThat(doctor()).contains("db.test:6379", "resolve-hostnames yes");
        nodes.advance(Duration.ofSeconds(30));
        assertThat(sentinel.log()).containsOnlyOnce("db.test:6379 is ignored");

        group.sentinels().forEach(each -> each.must("SENTINEL", "CONFIG", "SET", "resolve-hostnames", "yes"));
        awaitHealth();
    }

    @Test
    void replicaThatAnnouncesAnothersAddress() {
        nodes.newServer("replicaof " + master.host() + " 6379", "replica-announce-ip " + replica.host())
                .start();
        awaitFinding("another server's address too");
    }

    @ParameterizedTest
    @ValueSource(strings = {"slaveof", "info", "publish", "subscribe", "ping"})
    void replicaThatRefusesACommand(String command) {
        replica.must("ACL", "SETUSER", "default", "-" + command);
        replica.must("CLIENT", "KILL", "TYPE", "pubsub");
        awaitFinding("'" + command + "'");

        replica.must("ACL", "SETUSER", "default", "+@all");
        nodes.advance(Duration.ofSeconds(3));
        assertThat(sentinel.must("SENTINEL", "REPLICAS", NAME).elements().get(0).fields())
                .doesNotContainKey("last-error");
        assertThat(doctor()).contains(HEALTHY);
    }

    @Test
    void masterThatRefusesToPause() {
        master.must("ACL", "SETUSER", "default", "-client|pause");
        assertThat(doctor()).contains("refuses CLIENT PAUSE");

        master.must("ACL", "SETUSER", "default", "+@all");
        assertThat(doctor()).contains(HEALTHY);
    }

    @Test
    void userThatIsCreatedAfterTheSentinelTriedIt() {
        replica.must("ACL", "SETUSER", "default", "-info");
        sentinel.must("SENTINEL", "SET", NAME, "auth-user", "watcher", "auth-pass", "secret");
        nodes.advance(Duration.ofSeconds(3));

        replica.must("ACL", "SETUSER", "watcher", "on", ">secret", "&*", "+@all");
        nodes.eventually(() -> assertThat(sentinel.must("SENTINEL", "REPLICAS", NAME)
                        .elements()
                        .get(0)
                        .fields())
                .containsEntry("flags", "slave")
                .doesNotContainKey("last-error"));
    }

    @Test
    void disksThatFilledUpWhileNothingWasWritten() {
        sentinel.disk().setFull(true);
        peer.disk().setFull(true);
        assertThat(doctor())
                .contains("\nThis sentinel cannot save", peer.address() + " reports: This sentinel cannot save");

        sentinel.disk().setFull(false);
        peer.disk().setFull(false);
        awaitHealth();
    }

    @Test
    void peerThatWatchesAnotherAddressOrNone() {
        peer.must("SENTINEL", "REMOVE", NAME);
        assertThat(doctor()).contains(peer.address() + " reports: This sentinel watches no master at");
        awaitFinding("has sent no hello lately");

        peer.must("SENTINEL", "MONITOR", NAME, replica.host(), replica.portText(), "2");
        awaitFinding(peer.address() + " watches " + replica.address());
    }

    @Test
    void peerThatRefusesRequestsForVotes() {
        peer.must("ACL", "SETUSER", "default", "-sentinel|is-master-down-by-addr");
        assertThat(doctor()).contains(peer.address() + " cannot be asked for its vote: NOPERM");

        peer.must("ACL", "SETUSER", "default", "+@all");
        assertThat(doctor()).contains(HEALTHY);
    }

    @Test
    void peerThatCouldNotLead() {
        peer.must("SENTINEL", "SET", NAME, "quorum", "4");
        assertThat(doctor()).contains(peer.address() + " reports: No leader can be elected");

        nodes.network().cut(peer.host(), replica.host());
        awaitFinding(peer.address() + " reports: No replica can be promoted");
    }

    @Test
    void peerThatWasToldToCrash() {
        peer.must("SENTINEL", "SIMULATE-FAILURE", "crash-after-election");
        assertThat(doctor()).contains(peer.address() + " reports: This sentinel would crash");
    }

    @Test
    void epochsThatHaveRunOut() {
        sentinel.shutDown();
        sentinel.configure("sentinel current-epoch " + Long.MAX_VALUE).start();
        awaitFinding("no election can follow");
    }

    @Test
    void peerThatGoesByAName() {
        SimulatedNode named = nodes.sentinel(monitor(), "sentinel announce-ip watcher.test");
        awaitFinding("watcher.test:26379 is not counted");
        assertThat(sentinel.log()).containsOnlyOnce("watcher.test:26379 is ignored");

        named.kill();
        awaitHealth();
    }

    @Test
    void cloneIsForgottenSoonAfterItStops() {
        SimulatedNode clone = nodes.sentinel(
                monitor(), "sentinel myid " + sentinel.must("SENTINEL", "MYID").text());
        awaitFinding("has the same myid");

        clone.kill();
        nodes.advance(Duration.ofSeconds(7));
        assertThat(doctor()).contains(HEALTHY);
    }

    private String monitor() {
        return "sentinel monitor " + NAME + " " + master.host() + " " + master.port() + " 2";
    }

    private String doctor() {
        return sentinel.must("SENTINEL", "DOCTOR", NAME).text();
    }

    private void awaitFinding(String phrase) {
        nodes.eventually(() -> assertThat(doctor()).contains(phrase));
    }

    private void awaitHealth() {
        awaitFinding(HEALTHY);
    }
}
