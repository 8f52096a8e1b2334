package io.baton.server.command;

import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import org.jspecify.annotations.Nullable;

/** What features ask about a user's rights, beyond the gate that every request passes. */
public interface Permissions {
    /** Rights may have changed since the call was queued. Returns the error, or null to let it run. */
    @Nullable
    String refusalAtExec(Call call);

    /** Rights may also have changed while the call waited. Returns the error, or null to let it run. */
    @Nullable
    String refusal(Call call);

    /** For a call that a script makes. Returns the error, or null to let it run. */
    @Nullable
    String refusalInScript(Call call);

    /** Only asks: a refusal is not logged. */
    boolean allows(Client client, Command command, Request request);

    /** For a command that reads keys which its arguments do not name. */
    boolean allowsReadingAnyKey(Call call);
}
