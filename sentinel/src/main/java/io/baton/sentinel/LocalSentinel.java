package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;

/** This sentinel: its id, its epoch and its options. */
final class LocalSentinel {
    private static final long MAX_EPOCH = Long.MAX_VALUE / 2;
    private static final int ID_BYTES = 20;
    private static final int MAX_OWN_ADDRESSES = 256;

    private final String id;
    private final SentinelEnvironment.Host host;
    private final Map<GlobalOption, String> options = new EnumMap<>(GlobalOption.class);
    private final Set<Address> ownAddresses = new LinkedHashSet<>();
    private final Set<CrashPoint> crashPoints = EnumSet.noneOf(CrashPoint.class);
    private long currentEpoch;

    LocalSentinel(SentinelState state, RandomGenerator random, SentinelEnvironment.Host host) {
        this.host = host;
        id = state.myId().isEmpty() ? newId(random) : state.myId();
        options.putAll(state.options());
        currentEpoch = state.currentEpoch();
        // A file that was edited by hand may be behind its own groups.
        state.groups().forEach(group -> raiseEpoch(Math.max(group.configEpoch(), group.leaderEpoch())));
    }

    /** Whether another node's epoch can be believed: adopting it must leave room to count on. */
    static boolean isEpoch(long epoch) {
        return epoch >= 0 && epoch <= MAX_EPOCH;
    }

    String id() {
        return id;
    }

    long currentEpoch() {
        return currentEpoch;
    }

    /** Returns whether the epoch is news. */
    boolean raiseEpoch(long epoch) {
        boolean isNews = epoch > currentEpoch;
        currentEpoch = Math.max(currentEpoch, epoch);
        return isNews;
    }

    String get(GlobalOption option) {
        return options.getOrDefault(option, option.defaultValue());
    }

    boolean isOn(GlobalOption option) {
        return get(option).equals("yes");
    }

    void set(GlobalOption option, String value) {
        options.put(option, value);
    }

    Map<GlobalOption, String> options() {
        return Map.copyOf(options);
    }

    String clientName(String purpose) {
        return "sentinel-" + id.substring(0, Math.min(8, id.length())) + "-" + purpose;
    }

    /** Without a password of their own for this, sentinels are taken to share the one that they ask of clients. */
    Login peerLogin() {
        String password = get(GlobalOption.SENTINEL_PASS);
        return password.isEmpty()
                ? new Login("", host.password(), Map.of())
                : new Login(get(GlobalOption.SENTINEL_USER), password, Map.of());
    }

    /** The address to give in a hello that leaves from {@code localHost}. */
    Address introduceFrom(String localHost) {
        String ip = get(GlobalOption.ANNOUNCE_IP);
        int port = Integer.parseInt(get(GlobalOption.ANNOUNCE_PORT));
        var address = new Address(ip.isEmpty() ? localHost : ip, port == 0 ? host.port() : port);
        if (ownAddresses.add(address) && ownAddresses.size() > MAX_OWN_ADDRESSES) {
            ownAddresses.remove(ownAddresses.iterator().next());
        }
        return address;
    }

    boolean hasIntroduced(Address address) {
        return ownAddresses.contains(address);
    }

    Set<CrashPoint> crashPoints() {
        return crashPoints;
    }

    private static String newId(RandomGenerator random) {
        byte[] bytes = new byte[ID_BYTES];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
