package io.baton.server.acl;

import static io.baton.server.command.CommandFlag.ALLOW_BUSY;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_AUTH;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.net.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.Gate;
import io.baton.server.command.Group;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The default user's password: {@code requirepass} and {@code AUTH}. */
public final class Authentication implements Gate {
    public static final Option<String> REQUIREPASS =
            Option.text("requirepass", "").sensitive().summary("The password that clients must give; empty for none.");

    private final Setting<String> password;

    public Authentication(Config config) {
        password = config.setting(REQUIREPASS);
    }

    public List<Command> commands() {
        return List.of(Command.named("auth")
                .summary("Proves who the client is.")
                .in(Group.CONNECTION, "1.0.0")
                .syntax("[username] password")
                .arity(-2)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                .runs(this::auth));
    }

    public boolean requiresPassword() {
        return !password.get().isEmpty();
    }

    public boolean isAuthenticated(Client client) {
        return client.is(ClientFlag.AUTHENTICATED) || !requiresPassword();
    }

    /** Throws the error for wrong credentials. */
    public void authenticate(Client client, Bytes user, Bytes given) {
        // The comparison's time depends on the length of its first argument only.
        boolean correct = !requiresPassword()
                || MessageDigest.isEqual(
                        given.toArray(), Bytes.of(password.get()).toArray());
        if (!correct || !user.toString().equals("default")) {
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        client.set(ClientFlag.AUTHENTICATED, true);
    }

    /** Makes the client what a new connection is. */
    public void logOut(Client client) {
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
        if (call.size() == 2 && !requiresPassword()) {
            throw CommandException.error("AUTH <password> called without any password configured for the default user."
                    + " Are you sure your configuration is correct?");
        }
        authenticate(
                call.client(),
                call.size() == 2 ? Bytes.of("default") : call.argument(1),
                call.argument(call.size() - 1));
        call.reply().ok();
    }
}
