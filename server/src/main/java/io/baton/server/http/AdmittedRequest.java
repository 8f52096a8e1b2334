package io.baton.server.http;

import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.protocol.resp.Request;
import io.baton.server.acl.WebUser;
import java.util.function.Consumer;

/** A request that was admitted, its user, and the way to answer it. */
record AdmittedRequest(HttpRequest request, WebUser user, Consumer<HttpResponse> responder) {
    /** Rejects the request unless its user may run this command. */
    void requireRightTo(String... command) {
        if (!user.attempts(Request.of(command))) {
            // A browser asks for a password only on 401, and another user may have the right.
            throw new RequestRejection(
                    request.headers().containsKey("authorization")
                            ? RequestRejection.FORBIDDEN
                            : RequestRejection.UNAUTHORIZED,
                    "This takes a user who may run " + String.join(" ", command) + ".");
        }
    }

    boolean hasRightTo(String... command) {
        return user.may(Request.of(command));
    }

    void respond(HttpResponse response) {
        responder.accept(response);
    }
}
