package io.baton.server.client;

/** Says how a reply reveals writes that may yet be lost, and which error replaces it if they are not confirmed. */
public enum ReplyExposure {
    READ("-NOMAJORITY No majority of the members has confirmed the writes that this reply would show.\r\n"),
    /** A read that must not be stale, so the master must also prove that it still is one. */
    FRESH_READ("-NOMAJORITY No majority of the members has confirmed that this server is still the master.\r\n"),
    /** It needs that proof too, even if it changes nothing here. */
    WRITE("-UNCONFIRMED No majority of the members has confirmed this write. It may or may not have been applied.\r\n");

    final String error;

    ReplyExposure(String error) {
        this.error = error;
    }
}
