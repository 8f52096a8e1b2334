package io.baton.server.command;

import io.baton.server.client.Client;
import org.jspecify.annotations.Nullable;

/** Steps in on a request's way to its handler, as transactions do to queue it and scripts to give it a thread. */
public interface CallInterceptor {
    /** Comes before the gates, and may correct the call's flags by what it would really run. */
    default void classify(Call call) {}

    /** Comes after the gates. Returns true if it runs or answers the call itself, now or later. */
    boolean takeOver(Call call);

    /** Hears that a request is refused, and returns the error to send. The command is null if it is unknown. */
    default String onRefused(Client client, @Nullable Command command, String error) {
        return error;
    }
}
