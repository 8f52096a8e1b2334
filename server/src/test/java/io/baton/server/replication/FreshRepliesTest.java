package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.resp.Requests;
import io.baton.server.harness.SimulatedConnection;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a master that is cut off may still answer. */
class FreshRepliesTest extends DurableServers {
    static Stream<List<String>> commandsThatChangeNothing() {
        return Stream.of(
                List.of("DEL", "absent"),
                List.of("SETNX", "key", "other"),
                List.of("BLPOP", "absent", "0.1"),
                List.of("LPUSH", "key", "wrong type"));
    }

    @ParameterizedTest
    @MethodSource("commandsThatChangeNothing")
    void writeThatChangesNothingNeedsAMajority(List<String> command) {
        start(0);
        assertThat(master.call(command.toArray(String[]::new)).toString()).doesNotContain("UNCONFIRMED");
        cutOff(master);

        assertThat(master.call(command.toArray(String[]::new)).text()).startsWith("UNCONFIRMED");
    }

    @ParameterizedTest
    @ValueSource(strings = {"OFF", "SKIP"})
    void firstReplyAfterSilentWritesWaitsForThem(String mode) {
        start(0);
        cutOff(master);
        SimulatedConnection client = master.connect();

        client.send("CLIENT", "REPLY", mode);
        client.send("SET", "key", "silent");

        assertThat(client.call("CLIENT", "REPLY", "ON").text()).startsWith("UNCONFIRMED");
    }

    @Test
    void readIsAnsweredAloneUnlessReadsAreSynced() {
        start(0);
        cutOff(master);
        assertThat(valueOn(master)).isEqualTo("acknowledged");

        master.must("CONFIG", "SET", "sync-reads", "yes");

        assertThat(valueOn(master)).startsWith("NOMAJORITY");
        nodes.network().heal();
        nodes.eventually(() -> assertThat(valueOn(master)).isEqualTo("acknowledged"));
    }

    @Test
    void masterThatFrozeThroughAFailoverShowsNoStaleValue() {
        start(3, "sync-reads yes");
        SimulatedConnection client = master.connect();
        client.must("PING");
        master.freeze();
        awaitLeaderAmong(first, second).must("SET", "key", "later");
        cutOff(master);

        client.send("GET", "key");
        master.thaw();

        assertThat(client.read().text()).startsWith("NOMAJORITY");
    }

    @Test
    void oneMarkerServesAPipelineOfReads() {
        start(0, "sync-reads yes", "repl-ping-replica-period 3600");
        nodes.advance(Duration.ofSeconds(1));
        long before = master.infoNumber("master_repl_offset");
        SimulatedConnection client = master.connect();

        client.sendRaw(Requests.encode("GET", "key").toString().repeat(20));

        assertThat(Stream.generate(client::read).limit(20))
                .allMatch(reply -> reply.text().equals("acknowledged"));
        assertThat(master.infoNumber("master_repl_offset") - before)
                .isBetween(1L, 5L * Requests.encode("PING").length());
    }
}
