package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.SingleCommand;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends single commands to the group's other nodes, with the group's credentials and a short deadline. */
public final class PeerCommands {
    private static final long TIMEOUT_MILLIS = 1000;
    private static final int MAX_REPLY_BYTES = 256 * 1024;

    private PeerCommands() {}

    public static Cancellable ask(
            ReplicationEnvironment environment, Address node, List<String> command, Consumer<CommandResult> callback) {
        var options = ConnectOptions.of(TIMEOUT_MILLIS, MAX_REPLY_BYTES)
                .withAuth(environment.settings().credentials());
        return new SingleCommand(environment.dialer(), environment.clock(), node, options, command, callback);
    }

    public static Cancellable askForInfo(
            ReplicationEnvironment environment, Address node, Consumer<CommandResult> callback) {
        return ask(environment, node, List.of("INFO"), callback);
    }

    /** The node's error or the link's, in words for the log; null if the command succeeded. */
    public static @Nullable String describeFailure(CommandResult result) {
        if (result instanceof LinkFailure failure) {
            return "no link: " + (failure.wasRefused() ? "Connection refused" : failure.reason());
        }
        Reply.Failure error = result.error();
        return error == null ? null : error.text();
    }

    /** Asks for the server's card, and makes one from its INFO if it has none. The result is that of the last command. */
    public static Cancellable askForCard(
            ReplicationEnvironment environment, Address node, Consumer<CommandResult> callback) {
        Cancellable[] pending = {Cancellable.NOTHING};
        pending[0] = ask(environment, node, List.of("REPLCONF", "capa", ServerCard.CAPABILITY), result -> {
            if (result instanceof LinkFailure || ServerCard.from(result.reply()) != null) {
                callback.accept(result);
            } else {
                pending[0] = askForInfo(environment, node, callback);
            }
        });
        return () -> pending[0].cancel();
    }
}
