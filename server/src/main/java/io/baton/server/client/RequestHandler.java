package io.baton.server.client;

import io.baton.net.resp.Request;

/** Runs what clients send. */
public interface RequestHandler {
    /** The request is borrowed. */
    void handle(Client client, Request request);

    /** Answers with an error what could not be read as a request. */
    void reject(Client client, String error);
}
