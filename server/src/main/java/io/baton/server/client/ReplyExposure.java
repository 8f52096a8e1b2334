package io.baton.server.client;

/** Says how a reply reveals writes that may yet be lost, and which error replaces it if they are not confirmed. */
public enum ReplyExposure {
    READ("-NOMAJORITY No majority of the members has confirmed the writes that this reply would show.\r\n"),
    WRITE("-UNCONFIRMED No majority of the members has confirmed this write. It may or may not have been applied.\r\n");

    final String error;

    ReplyExposure(String error) {
        this.error = error;
    }
}
