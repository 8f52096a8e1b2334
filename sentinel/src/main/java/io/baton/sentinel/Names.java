package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.protocol.Address;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The IP addresses of host names. Answers come from memory; asking starts a lookup when the last one is old. */
final class Names {
    private static final long REFRESH_MILLIS = 1_000;
    private static final int MAX_NAMES = 20_000;

    private static final class Entry {
        List<String> ips = List.of();
        long refreshAt;
        boolean isResolving;
    }

    private final Clock clock;
    private final Dialer dialer;
    private final Runnable onChange;
    private final Map<String, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

    Names(Clock clock, Dialer dialer, Runnable onChange) {
        this.clock = clock;
        this.dialer = dialer;
        this.onChange = onChange;
    }

    /** The last answer that had any addresses, since a failing name server says nothing about the host. */
    List<String> ipsOf(String host) {
        if (Hosts.isIpAddress(host)) {
            return List.of(host);
        }
        Entry entry = entry(host);
        if (clock.monotonicMillis() >= entry.refreshAt) {
            entry.refreshAt = Long.MAX_VALUE;
            dialer.resolve(host, ips -> record(entry, ips));
        }
        return entry.ips;
    }

    /** The host's first IP address, or its name if it has none. */
    String ipOrName(String host) {
        List<String> ips = ipsOf(host);
        return ips.isEmpty() ? host : ips.get(0);
    }

    /** Whether the host's addresses are current, not remembered. */
    boolean resolves(String host) {
        return Hosts.isIpAddress(host) || entry(host).isResolving;
    }

    boolean areSame(Address one, Address other) {
        return one.port() == other.port()
                && (one.host().equalsIgnoreCase(other.host())
                        || !Collections.disjoint(ipsOf(one.host()), ipsOf(other.host())));
    }

    /** Like {@link #areSame}, without trusting a remembered address, which may have passed to another host. */
    boolean areSurelySame(Address one, Address other) {
        return one.equals(other) || (areSame(one, other) && resolves(one.host()) && resolves(other.host()));
    }

    void remember(String host, String ip) {
        entry(host).ips = List.of(ip);
    }

    private Entry entry(String host) {
        if (entries.size() > MAX_NAMES) {
            entries.remove(entries.keySet().iterator().next());
        }
        return entries.computeIfAbsent(host.toLowerCase(Locale.ROOT), unknown -> new Entry());
    }

    private void record(Entry entry, List<String> ips) {
        entry.refreshAt = clock.monotonicMillis() + REFRESH_MILLIS;
        entry.isResolving = !ips.isEmpty();
        // A name server may rotate the order.
        if (entry.isResolving && !new HashSet<>(ips).equals(new HashSet<>(entry.ips))) {
            entry.ips = ips;
            onChange.run();
        }
    }
}
