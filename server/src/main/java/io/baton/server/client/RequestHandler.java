package io.baton.server.client;

import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;

/** Runs what clients send. */
public interface RequestHandler {
    /** The request is borrowed. */
    void handle(Client client, Request request);

    /** Gets ready for the requests that the decoder has waiting. */
    void lookAhead(Client client, RequestDecoder decoder);
}
