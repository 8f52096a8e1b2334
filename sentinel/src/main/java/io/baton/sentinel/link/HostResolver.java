package io.baton.sentinel.link;

import static java.util.Objects.requireNonNullElseGet;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.state.LocalSentinel;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Knows the IP addresses of host names. Queries answer from memory; only {@link #lookUp} asks a name server, so whoever
 * receives an address from outside calls that.
 */
public final class HostResolver {
    private static final long REFRESH_MILLIS = 1_000;
    private static final int MAX_NAMES = 20_000;

    private static final class KnownHost {
        List<String> ips = List.of();
        long refreshAt;
        boolean resolves;
    }

    private final Clock clock;
    private final Dialer dialer;
    private final LocalSentinel local;
    private final Runnable onChange;
    // The one that was looked up longest ago comes first.
    private final Map<String, KnownHost> hosts = new LinkedHashMap<>();

    public HostResolver(Clock clock, Dialer dialer, LocalSentinel local, Runnable onChange) {
        this.clock = clock;
        this.dialer = dialer;
        this.local = local;
        this.onChange = onChange;
    }

    /** Starts a lookup, unless the host is an IP address or was looked up lately. */
    public void lookUp(String host) {
        if (Hosts.isIpAddress(host)) {
            return;
        }
        KnownHost known = touch(host);
        if (clock.monotonicMillis() >= known.refreshAt) {
            known.refreshAt = Long.MAX_VALUE;
            dialer.resolve(host, ips -> onAnswer(known, ips));
        }
    }

    /** Takes a saved address, which stands in until the name resolves. */
    public void remember(String host, String ip) {
        touch(host).ips = List.of(ip);
    }

    /** The last answer that had any addresses, since a failing name server says nothing about the host. */
    List<String> ipsOf(String host) {
        if (Hosts.isIpAddress(host)) {
            return List.of(host);
        }
        KnownHost known = hosts.get(keyOf(host));
        return known == null ? List.of() : known.ips;
    }

    /** The host's first IP address, or its name if it has none. */
    public String ipOrName(String host) {
        List<String> ips = ipsOf(host);
        return ips.isEmpty() ? host : ips.get(0);
    }

    /** The address as clients and other nodes are told it. */
    public Address announced(Address address) {
        return local.isOn(GlobalOption.ANNOUNCE_HOSTNAMES)
                ? address
                : new Address(ipOrName(address.host()), address.port());
    }

    /** Whether the options allow using an address that another node reported. */
    public boolean mayUse(Address address) {
        return Hosts.isIpAddress(address.host()) || local.isOn(GlobalOption.RESOLVE_HOSTNAMES);
    }

    public boolean areSame(Address one, Address other) {
        return one.port() == other.port()
                && (one.host().equalsIgnoreCase(other.host())
                        || !Collections.disjoint(ipsOf(one.host()), ipsOf(other.host())));
    }

    /** Like {@link #areSame}, without trusting a remembered address, which may have passed to another host. */
    public boolean areSurelySame(Address one, Address other) {
        return one.equals(other) || (areSame(one, other) && resolves(one.host()) && resolves(other.host()));
    }

    private boolean resolves(String host) {
        if (Hosts.isIpAddress(host)) {
            return true;
        }
        KnownHost known = hosts.get(keyOf(host));
        return known != null && known.resolves;
    }

    /** Finds or adds the host, and makes it the last to be dropped. */
    private KnownHost touch(String host) {
        String key = keyOf(host);
        KnownHost known = requireNonNullElseGet(hosts.remove(key), KnownHost::new);
        hosts.put(key, known);
        if (hosts.size() > MAX_NAMES) {
            hosts.remove(hosts.keySet().iterator().next());
        }
        return known;
    }

    private static String keyOf(String host) {
        return host.toLowerCase(Locale.ROOT);
    }

    private void onAnswer(KnownHost known, List<String> ips) {
        known.refreshAt = clock.monotonicMillis() + REFRESH_MILLIS;
        known.resolves = !ips.isEmpty();
        // A name server may rotate the order.
        if (known.resolves && !new HashSet<>(ips).equals(new HashSet<>(known.ips))) {
            known.ips = ips;
            onChange.run();
        }
    }
}
