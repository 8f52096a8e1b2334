package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import java.util.EnumSet;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Puts requests to the gates and the pause without running them, to learn whether the node would serve them now. */
public final class DryRun {
    /** Leaves out the gates that judge the client, and the one that would evict keys to make room. */
    private static final List<Gate.Stage> ABOUT_THE_NODE = List.copyOf(
            EnumSet.complementOf(EnumSet.of(Gate.Stage.AUTHENTICATION, Gate.Stage.PERMISSION, Gate.Stage.MEMORY)));

    private final CommandTable table;
    private final Gates gates;
    private final ClientPause pause;
    private final CallContext context;
    private final Clients clients;

    public DryRun(CommandTable table, Gates gates, ClientPause pause, CallContext context, Clients clients) {
        this.table = table;
        this.gates = gates;
        this.pause = pause;
        this.context = context;
        this.clients = clients;
    }

    /** Returns the test for one request. Call it once the command is added, and before commands are renamed. */
    public BooleanSupplier of(String... words) {
        Request request = Request.of(words);
        CommandTable.Row row = requireNonNull(table.find(request));
        // Unlisted, but held to what any client is.
        Client client = clients.replaying();
        client.set(ClientFlag.REPLAYS, false);
        Call call = new Call(context, false, client, row, request).reuse(client, row, request, client.reply());
        // The pause comes last, since a gate may impose it.
        return () -> gates.refusalAt(ABOUT_THE_NODE, call) == null && !pause.wouldHold(call);
    }
}
