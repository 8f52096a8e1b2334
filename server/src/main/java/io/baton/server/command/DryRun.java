package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import java.util.EnumSet;
import java.util.Set;

/** Puts a request to the gates and the pause without running it, to learn whether the node would serve it now. */
public final class DryRun {
    /** Leaves out the gates that judge the client, and the one that would evict keys to make room. */
    private static final Set<Gate.Stage> ABOUT_THE_NODE =
            EnumSet.complementOf(EnumSet.of(Gate.Stage.AUTHENTICATION, Gate.Stage.PERMISSION, Gate.Stage.MEMORY));

    private final Dispatcher dispatcher;
    private final Call call;

    /** To be made before commands are renamed. */
    public DryRun(Dispatcher dispatcher, Clients clients, String... words) {
        this.dispatcher = dispatcher;
        Request request = Request.of(words);
        CommandTable.Row row = requireNonNull(dispatcher.table().find(request));
        // Unlisted, but held to what any client is.
        Client client = clients.replaying();
        client.set(ClientFlag.REPLAYS, false);
        call = new Call(dispatcher, false, client, row, request).reuse(client, row, request, client.reply());
    }

    public boolean passes() {
        // The pause comes last, since a gate may impose it.
        return ABOUT_THE_NODE.stream().allMatch(stage -> dispatcher.refusalAt(stage, call) == null)
                && !dispatcher.pause().wouldHold(call);
    }
}
