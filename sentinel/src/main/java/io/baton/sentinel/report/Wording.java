package io.baton.sentinel.report;

import io.baton.protocol.Address;
import io.baton.sentinel.link.NodeError;

/** The phrases that several of the doctor's findings share. */
final class Wording {
    static final String SERVER_CREDENTIALS = "auth-user and auth-pass";
    static final String PEER_CREDENTIALS = "sentinel-user, sentinel-pass and requirepass";
    static final String NAME_ADVICE = " This sentinel ignores host names without \"sentinel resolve-hostnames yes\".";

    private Wording() {}

    static String failedLink(String kind, Address address, NodeError error, String credentials) {
        return "The link to " + kind + " " + address + " failed: " + explain(error, credentials);
    }

    /** The error as a sentence, with advice where its kind suggests any. */
    static String explain(NodeError error, String credentials) {
        String advice = switch (error.problem()) {
            case NOT_LOGGED_IN, ACCESS_DENIED ->
                " It is running, but rejects this sentinel's password or user: check " + credentials + ".";
            case POSSIBLE_TLS_MISMATCH -> " If this persists, check that both ends agree on TLS.";
            default -> "";
        };
        String text = error.text().strip();
        return (text.endsWith(".") ? text : text + ".") + advice;
    }
}
