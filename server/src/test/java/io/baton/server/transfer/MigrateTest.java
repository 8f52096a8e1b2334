package io.baton.server.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MigrateTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void aBusySourceDoesNotTakeItsOwnStallForTheTargetsSilence() {
        SimulatedNode source = nodes.server();
        SimulatedNode target = nodes.server();
        source.must("SET", "k", "v");
        SimulatedConnection mover = source.connect();
        SimulatedConnection sleeper = source.connect();
        target.freeze();
        nodes.network().after(100, target::thaw);

        mover.send("MIGRATE", target.host(), target.portText(), "k", "0", "200");
        nodes.advance(Duration.ofMillis(20));
        sleeper.must("DEBUG", "SLEEP", "1");

        assertThat(mover.read().text()).isEqualTo("OK");
        assertThat(source.must("EXISTS", "k").number()).isZero();
        assertThat(target.must("GET", "k").text()).isEqualTo("v");
    }

    @Test
    void aLargeValueIsHandedToTheLinkAsItDrains() {
        SimulatedNode source = nodes.server("rdbcompression no");
        SimulatedNode target = nodes.server();
        source.must("SETRANGE", "k", "4000000", "x");
        var mostUnsentBytes = new AtomicLong();
        nodes.network()
                .always(() -> nodes.network()
                        .links()
                        .forEach(link -> mostUnsentBytes.accumulateAndGet(link.unsentBytes(), Math::max)));

        source.must("MIGRATE", target.host(), target.portText(), "k", "0", "1000");

        assertThat(target.must("STRLEN", "k").number()).isEqualTo(4_000_001);
        assertThat(mostUnsentBytes).hasValueBetween(1, 1_000_000);
    }
}
