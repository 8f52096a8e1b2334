package io.baton.server.acl;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.server.command.CommandTable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds out which user a {@link Visitor} is. */
public final class Visitors {
    private final Supplier<Users> users;
    private final Authentication authentication;
    private final CommandTable table;
    private final AclLog log;

    Visitors(Supplier<Users> users, Authentication authentication, CommandTable table, AclLog log) {
        this.users = users;
        this.authentication = authentication;
        this.table = table;
        this.log = log;
    }

    /** The default user, or null if that needs a password. */
    public @Nullable Visitor anonymous(Address address) {
        return authentication.requiresPassword()
                ? null
                : new Visitor(users.get().defaultUser(), address, table, log);
    }

    /** Null for wrong credentials. An empty name stands for the default user. */
    public @Nullable Visitor logIn(Address address, String name, String password) {
        String username = name.isEmpty() ? User.DEFAULT : name;
        User user = users.get().find(username);
        if (user == null || !user.rights.admits(Bytes.of(password))) {
            log.add("addr=" + address, "auth", Visitor.CONTEXT, "AUTH", username);
            return null;
        }
        return new Visitor(user, address, table, log);
    }
}
