package io.baton.server.transfer;

import io.baton.platform.Clock;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import java.util.List;
import java.util.function.Consumer;

/** A connection to a target of {@code MIGRATE}, which serves one migration after another. It lives beside the loop. */
final class TargetLink implements RespClient.Listener {
    private static final int MAX_REPLY_BYTES = 64 * 1024;

    /** What must be the same for a migration to use a link that another has opened. */
    record Terms(Address target, DialSettings dialing, List<Bytes> credentials, int timeoutMillis) {}

    private final Terms terms;
    private final RespClient client;
    private Runnable onOpen = () -> {};
    private Consumer<LinkFailure> onLost = failure -> {};

    TargetLink(Terms terms, Clock clock, Dialer dialer) {
        this.terms = terms;
        // The keys of one command bound what is pending.
        ConnectOptions options = ConnectOptions.of(terms.timeoutMillis(), MAX_REPLY_BYTES)
                .withMaxPendingCommands(Integer.MAX_VALUE)
                .withIdleTimeoutMillis(terms.timeoutMillis());
        client = RespClient.dial(dialer, clock, terms.target(), options, this);
    }

    Terms terms() {
        return terms;
    }

    /** Sends the commands as soon as the link is open. */
    void send(List<Request> requests, Consumer<CommandResult> onAnswer) {
        if (client.isOpen()) {
            client.sendAll(requests, onAnswer);
        } else {
            onOpen = () -> client.sendAll(requests, onAnswer);
        }
    }

    /** The listener takes the place of the one before. */
    void whenLost(Consumer<LinkFailure> listener) {
        onLost = listener;
    }

    void close() {
        client.close();
    }

    @Override
    public void onOpen() {
        Runnable sending = onOpen;
        onOpen = () -> {};
        sending.run();
    }

    @Override
    public void onLost(LinkFailure failure) {
        onLost.accept(failure);
    }
}
