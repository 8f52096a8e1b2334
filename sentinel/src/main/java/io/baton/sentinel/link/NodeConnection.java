package io.baton.sentinel.link;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.config.NodeLogin;
import java.util.function.Consumer;

/** A connection to a node on which this sentinel has logged in and named itself, and which applies renamed commands. */
public final class NodeConnection {
    private static final long DIAL_TIMEOUT_MILLIS = 3_000;
    private static final int MAX_REPLY_BYTES = 1 << 20;

    /** One connection to a sentinel carries the hellos and questions of every group. */
    private static final int MAX_PENDING_COMMANDS = 50_000;

    private final NodeLogin login;
    private final RespClient client;

    /** Starts to dial. The listener hears nothing after {@link #close}. */
    NodeConnection(
            Dialer dialer,
            Clock clock,
            Address address,
            NodeLogin login,
            String clientName,
            RespClient.Listener listener) {
        this.login = login;
        ConnectOptions options = ConnectOptions.of(DIAL_TIMEOUT_MILLIS, MAX_REPLY_BYTES)
                .withMaxPendingCommands(MAX_PENDING_COMMANDS)
                .withAuth(login.nameOf("AUTH"), login.credentials());
        client = RespClient.dial(dialer, clock, address, options, new RespClient.Listener() {
            @Override
            public void onOpen() {
                ask(ignored -> {}, "CLIENT", "SETNAME", clientName);
                listener.onOpen();
            }

            @Override
            public void onLost(LinkFailure failure) {
                listener.onLost(failure);
            }

            @Override
            public void onMessage(Reply message) {
                listener.onMessage(message);
            }
        });
    }

    public boolean isOpen() {
        return client.isOpen();
    }

    int pendingCommands() {
        return client.pendingCommands();
    }

    /** Why the node rejected the credentials, if it did. */
    NodeError loginError() {
        return NodeError.of(client.loginError());
    }

    String localHost() {
        return client.localAddress().host();
    }

    /** The callback runs exactly once. */
    public void ask(Consumer<CommandResult> onResult, String... words) {
        client.send(login.rename(words), onResult);
    }

    /** Like {@link #ask}, for periodic commands: those that fall due together go in one packet. */
    void poll(Consumer<CommandResult> onResult, String... words) {
        client.sendSoon(login.rename(words), onResult);
    }

    public void close() {
        client.close();
    }
}
