package io.baton.sentinel;

import io.baton.net.Address;
import io.baton.net.Clock;
import io.baton.net.Dialer;
import java.util.random.RandomGenerator;

/** What the groups of one sentinel share. */
record Services(
        Clock clock,
        Dialer dialer,
        RandomGenerator random,
        Periods periods,
        Names names,
        Self self,
        Saver saver,
        Tilt tilt,
        Scripts scripts,
        Environment.Host host) {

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
