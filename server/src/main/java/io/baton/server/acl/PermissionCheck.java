package io.baton.server.acl;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.Gate;
import io.baton.server.command.Permissions;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks each command against its user's rights, and logs what it refuses. */
final class PermissionCheck implements Gate, Permissions {
    private final Supplier<Users> users;
    private final AclLog log;

    PermissionCheck(Supplier<Users> users, AclLog log) {
        this.users = users;
        this.log = log;
    }

    @Override
    public @Nullable String refusal(Call call) {
        Denial denial = check(call);
        if (denial == null) {
            return null;
        }
        record(call, denial, AclLog.contextOf(call.client()));
        return error(call, denial);
    }

    @Override
    public @Nullable String refusalAtExec(Call call) {
        Denial denial = check(call);
        if (denial == null) {
            return null;
        }
        record(call, denial, "multi");
        return "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call."
                + " This command is no longer allowed for the following reason: no permission to "
                + switch (denial.reason()) {
                    case COMMAND -> "execute the command or subcommand";
                    case KEY -> "touch the specified keys";
                    case CHANNEL -> "access one of the channels used as arguments";
                };
    }

    @Override
    public @Nullable String refusalInScript(Call call) {
        Denial denial = check(call);
        if (denial == null) {
            return null;
        }
        record(call, denial, "lua");
        if (call.compatibility().is74()) {
            return "ERR ACL failure in script: " + reason(call, denial);
        }
        return "ERR The user executing the script "
                + switch (denial.reason()) {
                    case COMMAND -> "can't run this command or subcommand";
                    case KEY -> "can't access at least one of the keys mentioned in the command arguments";
                    case CHANNEL -> "can't publish to the channel mentioned in the command";
                };
    }

    @Override
    public boolean allows(Client client, Command command, Request request) {
        return check(client, command, request) == null;
    }

    @Override
    public boolean allowsReadingAnyKey(Call call) {
        return call.client().is(ClientFlag.REPLAYS)
                || users.get().of(call.client()).rights.allowsReadingAnyKey(call.command(), call.request());
    }

    private @Nullable Denial check(Call call) {
        return check(call.client(), call.command(), call.request());
    }

    private @Nullable Denial check(Client client, Command command, Request request) {
        UserRights rights = users.get().of(client).rights;
        return rights.isUnrestricted() || client.is(ClientFlag.REPLAYS) ? null : rights.check(command, request);
    }

    private void record(Call call, Denial denial, String context) {
        String object = denial.object(call.command(), call.request());
        log.add(
                call.client(),
                denial.reason().label(),
                context,
                object,
                users.get().of(call.client()).name);
    }

    /** As Redis 7.4 puts it. */
    private String reason(Call call, Denial denial) {
        return denial.reason() == Denial.Reason.COMMAND
                ? "User " + users.get().of(call.client()).name + " has no permissions to run the '"
                        + call.command().name() + "' command"
                : "No permissions to access a " + denial.reason().label();
    }

    private String error(Call call, Denial denial) {
        if (call.compatibility().is74()) {
            return "NOPERM " + reason(call, denial);
        }
        return "NOPERM this user has no permissions to "
                + (denial.reason() == Denial.Reason.COMMAND
                        ? "run the '" + call.command().name() + "' command"
                        : "access one of the " + denial.reason().label() + "s used as arguments");
    }
}
