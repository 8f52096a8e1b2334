package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.protocol.Address;
import java.util.random.RandomGenerator;

/** What the groups of one sentinel share. */
record Services(
        Clock clock,
        Dialer dialer,
        RandomGenerator random,
        Periods periods,
        Names names,
        LocalSentinel self,
        Saver saver,
        Tilt tilt,
        Scripts scripts,
        SentinelEnvironment.Host host) {

    /** The address as clients and other nodes are told it. */
    Address announced(Address address) {
        return self.isOn(GlobalOption.ANNOUNCE_HOSTNAMES)
                ? address
                : new Address(names.ipOrName(address.host()), address.port());
    }

    /** Whether an address that another node reported may be used. */
    boolean accepts(Address address) {
        return Hosts.isIpAddress(address.host()) || self.isOn(GlobalOption.RESOLVE_HOSTNAMES);
    }
}
