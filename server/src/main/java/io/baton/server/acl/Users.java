package io.baton.server.acl;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import io.baton.server.config.Config;
import io.baton.server.pubsub.PubSub;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A node's users, and which of them each client is. */
final class Users {
    private static final List<String> ALL_RIGHTS = List.of("on", "nopass", "~*", "&*", "+@all");

    private final Config config;
    private final CommandCatalog catalog;
    private final Clients clients;
    private final PubSub pubSub;
    // Empty for the default user.
    private final ClientSlot<User> slot;
    private final Map<String, User> byName = new TreeMap<>();
    private final User defaultUser;
    private Runnable onChange = () -> {};

    Users(Config config, CommandCatalog catalog, Clients clients, PubSub pubSub) {
        this.config = config;
        this.catalog = catalog;
        this.clients = clients;
        this.pubSub = pubSub;
        slot = clients.newSlot(User.class);
        defaultUser = new User(User.DEFAULT, impliedDefault());
        byName.put(User.DEFAULT, defaultUser);
        config.onChange(AclOptions.REQUIREPASS, () -> change(User.DEFAULT, passwordRules()));
    }

    void onChange(Runnable listener) {
        onChange = listener;
    }

    CommandCatalog catalog() {
        return catalog;
    }

    User defaultUser() {
        return defaultUser;
    }

    /** The default user's rights unless a line says otherwise: everything, for {@code requirepass}. */
    UserRights impliedDefault() {
        return define(ALL_RIGHTS).with(passwordRules(), false);
    }

    /** The rights that the rules give a new user. */
    UserRights define(List<String> rules) {
        return new UserRights(catalog, startsWithAllChannels()).with(rules, startsWithAllChannels());
    }

    @Nullable
    User find(String name) {
        return byName.get(name);
    }

    /** In order of name. */
    Collection<User> all() {
        return byName.values();
    }

    User of(Client client) {
        User user = slot.get(client);
        return user == null ? defaultUser : user;
    }

    void assign(Client client, User user) {
        slot.remove(client);
        slot.getOrCreate(client, () -> user);
        client.profile().user = user.name;
    }

    /** Creates the user if need be. Throws {@link RuleException}, having changed nothing. */
    void change(String name, List<String> rules) {
        User user = byName.get(name);
        if (user == null) {
            byName.put(name, new User(name, define(rules)));
        } else {
            grant(user, user.rights.with(rules, startsWithAllChannels()));
        }
        warnIfReplicasLackInfo(Objects.requireNonNull(byName.get(name)));
        onChange.run();
    }

    /** Returns whether there was such a user. */
    boolean delete(String name, Client caller) {
        User user = byName.remove(name);
        if (user != null) {
            disconnect(client -> of(client) == user, caller);
            onChange.run();
        }
        return user != null;
    }

    /** As in Redis, only the default user keeps its connections. */
    void replaceAll(Map<String, UserRights> defined, @Nullable Client caller) {
        disconnect(client -> of(client) != defaultUser, caller);
        byName.clear();
        defined.forEach((name, rights) -> byName.put(name, new User(name, rights)));
        byName.put(User.DEFAULT, defaultUser);
        grant(defaultUser, Objects.requireNonNullElseGet(defined.get(User.DEFAULT), this::impliedDefault));
        byName.values().forEach(Users::warnIfReplicasLackInfo);
    }

    /** Redis's manual gives replicas no INFO, and the lack would show only when a master restarts. */
    private static void warnIfReplicasLackInfo(User user) {
        UserRights rights = user.rights;
        if (rights.isEnabled() && rights.allowsCommand("psync") && !rights.allowsCommand("info")) {
            LoggerFactory.getLogger(Users.class)
                    .warn(
                            "User {} may sync as a replica, but not run INFO. If it is the group's masteruser, give it +info: "
                                    + "without that, servers cannot compare their data with that of Redis or of Baton 0.1.0.",
                            Words.quote(Bytes.of(user.name)));
        }
    }

    private void grant(User user, UserRights rights) {
        user.rights = rights;
        disconnect(
                client -> client.is(ClientFlag.SUBSCRIBER)
                        && of(client) == user
                        && !pubSub.allSubscriptionsMatch(client, rights::allowsChannel),
                null);
    }

    private void disconnect(Predicate<Client> unwanted, @Nullable Client caller) {
        for (Client client : clients.all()) {
            if (unwanted.test(client) && client == caller) {
                client.closeAfterReply();
            } else if (unwanted.test(client)) {
                client.kill();
            }
        }
    }

    private List<String> passwordRules() {
        String password = config.get(AclOptions.REQUIREPASS);
        return password.isEmpty() ? List.of("nopass") : List.of("resetpass", ">" + password);
    }

    private boolean startsWithAllChannels() {
        return config.get(AclOptions.CHANNELS) == AclOptions.Channels.ALLCHANNELS;
    }
}
