package io.baton.server.client;

/** What a reply can tell of writes that may yet be lost, with the error that stands in for it if they are not confirmed. */
public enum Exposure {
    READ("-NOMAJORITY No majority of the members has confirmed the writes that this reply would show.\r\n"),
    WRITE("-UNCONFIRMED No majority of the members has confirmed this write. It may or may not have been applied.\r\n");

    final String error;

    Exposure(String error) {
        this.error = error;
    }
}
