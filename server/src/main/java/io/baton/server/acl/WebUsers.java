package io.baton.server.acl;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.server.command.CommandTable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Logs HTTP requests in as ACL users. */
public final class WebUsers {
    private final Supplier<Users> users;
    private final Authentication authentication;
    private final CommandTable table;
    private final AclLog log;

    WebUsers(Supplier<Users> users, Authentication authentication, CommandTable table, AclLog log) {
        this.users = users;
        this.authentication = authentication;
        this.table = table;
        this.log = log;
    }

    /** The default user, or null if that needs a password. */
    public @Nullable WebUser anonymous(Address address) {
        return authentication.requiresPassword()
                ? null
                : new WebUser(users.get().defaultUser(), address, table, log);
    }

    /** Null for wrong credentials. An empty name stands for the default user. */
    public @Nullable WebUser logIn(Address address, String name, String password) {
        String username = name.isEmpty() ? User.DEFAULT : name;
        User user = users.get().find(username);
        if (user == null || !user.rights.admits(Bytes.of(password))) {
            log.add("addr=" + address, "auth", WebUser.CONTEXT, "AUTH", username);
            return null;
        }
        return new WebUser(user, address, table, log);
    }
}
