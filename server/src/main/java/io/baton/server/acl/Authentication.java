package io.baton.server.acl;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_AUTH;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Gate;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds out which user a client is. It runs {@code AUTH}, and refuses clients that have not authenticated. */
public final class Authentication implements Gate {
    private final Supplier<Users> users;
    private final AclLog log;

    Authentication(Supplier<Users> users, AclLog log) {
        this.users = users;
        this.log = log;
    }

    List<Command> commands() {
        return List.of(Command.named("auth")
                .summary("Proves who the client is.")
                .in(CommandFamily.CONNECTION, "1.0.0")
                .syntax("[username] password")
                .arity(-2)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                .runs(this::auth));
    }

    /** Whether a new connection must authenticate. */
    public boolean requiresPassword() {
        UserRights rights = users.get().defaultUser().rights;
        return !rights.needsNoPassword() || !rights.isEnabled();
    }

    public boolean isAuthenticated(Client client) {
        return client.is(ClientFlag.AUTHENTICATED) || !requiresPassword();
    }

    public boolean knows(String username) {
        return users.get().find(username) != null;
    }

    /** Logs the client in. For wrong credentials it throws the error, and the client keeps its user. */
    public void authenticate(Call call, Bytes username, Bytes password) {
        Client client = call.client();
        User user = users.get().find(username.toString());
        if (user == null || !user.rights.admits(password)) {
            log.add(client, "auth", call.isNested() ? "multi" : "toplevel", call.text(0), username.toString());
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        users.get().assign(client, user);
        client.set(ClientFlag.AUTHENTICATED, true);
    }

    /** Gives the client the default user again, as a new connection has. */
    public void logOut(Client client) {
        users.get().assign(client, users.get().defaultUser());
        client.set(ClientFlag.AUTHENTICATED, !requiresPassword());
    }

    @Override
    public @Nullable String refusal(Call call) {
        return isAuthenticated(call.client()) || call.has(NO_AUTH) ? null : "NOAUTH Authentication required.";
    }

    private void auth(Call call) {
        if (call.size() > 3) {
            throw CommandException.syntax();
        }
        if (call.size() == 2 && users.get().defaultUser().rights.needsNoPassword()) {
            throw CommandException.error("AUTH <password> called without any password configured for the default user."
                    + " Are you sure your configuration is correct?");
        }
        authenticate(
                call, call.size() == 2 ? Bytes.of(User.DEFAULT) : call.argument(1), call.argument(call.size() - 1));
        call.reply().ok();
    }
}
