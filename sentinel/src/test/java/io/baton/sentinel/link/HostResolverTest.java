package io.baton.sentinel.link;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.Address;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.SentinelState;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HostResolverTest {
    private static final Address BY_NAME = new Address("db.test", 6379);
    private static final Address BY_IP = new Address("10.1.0.1", 6379);

    private final SimulatedNetwork network = new SimulatedNetwork(1);
    private final SimulatedProcess process = network.start("10.2.0.1");
    private final LocalSentinel local = new LocalSentinel(
            new SentinelState("", 0, Map.of(), List.of(), Map.of()), network.random(), () -> 26_379, () -> "");
    private int changes;
    private final HostResolver resolver = new HostResolver(process, process, local, () -> changes++);

    @Test
    void onlyALookUpAsksTheNameServer() {
        network.name(BY_NAME.host(), BY_IP.host());
        resolver.areSame(BY_NAME, BY_IP);
        network.runFor(ofSeconds(2));
        assertThat(resolver.announced(BY_NAME)).isEqualTo(BY_NAME);

        lookUp();

        assertThat(resolver.announced(BY_NAME)).isEqualTo(BY_IP);
        assertThat(resolver.areSurelySame(BY_NAME, BY_IP)).isTrue();
    }

    @Test
    void addressOfANameThatStopsResolvingIsKeptButNotTrusted() {
        network.name(BY_NAME.host(), BY_IP.host());
        lookUp();

        network.name(BY_NAME.host(), null);
        lookUp();

        assertThat(resolver.areSame(BY_NAME, BY_IP)).isTrue();
        assertThat(resolver.areSurelySame(BY_NAME, BY_IP)).isFalse();
    }

    @Test
    void onlyANewAddressIsAChange() {
        resolver.remember(BY_NAME.host(), BY_IP.host());
        network.name(BY_NAME.host(), BY_IP.host());
        lookUp();
        assertThat(changes).isZero();

        network.name(BY_NAME.host(), "10.1.0.2");
        lookUp();

        assertThat(changes).isEqualTo(1);
    }

    private void lookUp() {
        resolver.lookUp(BY_NAME.host());
        network.runFor(ofSeconds(2));
    }
}
