package io.baton.sentinel.state;

import io.baton.protocol.Address;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.NodeLogin;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** This sentinel: its id, its epoch and its options. */
public final class LocalSentinel {

    private static final int ID_BYTES = 20;
    private static final int MAX_OWN_ADDRESSES = 256;

    private final String id;
    private final IntSupplier port;
    private final Supplier<String> clientPassword;
    private final Map<GlobalOption, String> options = new EnumMap<>(GlobalOption.class);
    private final Set<Address> ownAddresses = new LinkedHashSet<>();

    private long currentEpoch;

    public LocalSentinel(
            SentinelState state, RandomGenerator random, IntSupplier port, Supplier<String> clientPassword) {
        this.port = port;
        this.clientPassword = clientPassword;
        id = state.myId().isEmpty() ? newId(random) : state.myId();
        options.putAll(state.options());
        currentEpoch = state.currentEpoch();
        // A file that was edited by hand may be behind its own groups.
        state.groups().forEach(group -> raiseEpoch(Math.max(group.configEpoch(), group.leaderEpoch())));
    }

    public String id() {
        return id;
    }

    public long currentEpoch() {
        return currentEpoch;
    }

    /** Returns whether the epoch is later than the current one was. */
    public boolean raiseEpoch(long epoch) {
        boolean isNews = epoch > currentEpoch;
        currentEpoch = Math.max(currentEpoch, epoch);
        return isNews;
    }

    public String get(GlobalOption option) {
        return options.getOrDefault(option, option.defaultValue());
    }

    public boolean isOn(GlobalOption option) {
        return get(option).equals("yes");
    }

    public void set(GlobalOption option, String value) {
        options.put(option, value);
    }

    public Map<GlobalOption, String> options() {
        return Map.copyOf(options);
    }

    public String clientName(String purpose) {
        return "sentinel-" + id.substring(0, Math.min(8, id.length())) + "-" + purpose;
    }

    /**
     * The login for other sentinels. Without {@code sentinel-pass}, it uses the password that this one asks of clients.
     */
    public NodeLogin peerLogin() {
        String password = get(GlobalOption.SENTINEL_PASS);
        return password.isEmpty()
                ? new NodeLogin("", clientPassword.get(), Map.of())
                : new NodeLogin(get(GlobalOption.SENTINEL_USER), password, Map.of());
    }

    /** The address to give in a hello that leaves from {@code localHost}. */
    public Address addressSeenFrom(String localHost) {
        String ip = get(GlobalOption.ANNOUNCE_IP);
        int announcedPort = Integer.parseInt(get(GlobalOption.ANNOUNCE_PORT));
        return new Address(ip.isEmpty() ? localHost : ip, announcedPort == 0 ? port.getAsInt() : announcedPort);
    }

    /** Remembers an address that a hello gave, so that the hello is recognised when it comes back. */
    public void rememberOwnAddress(Address address) {
        if (ownAddresses.add(address) && ownAddresses.size() > MAX_OWN_ADDRESSES) {
            ownAddresses.remove(ownAddresses.iterator().next());
        }
    }

    public boolean isOwnAddress(Address address) {
        return ownAddresses.contains(address);
    }

    private static String newId(RandomGenerator random) {
        byte[] bytes = new byte[ID_BYTES];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
