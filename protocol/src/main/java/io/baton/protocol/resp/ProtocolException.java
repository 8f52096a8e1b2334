package io.baton.protocol.resp;

/** The peer sent something that is not RESP. The link cannot be used any further. */
public final class ProtocolException extends RuntimeException {
    ProtocolException(String problem) {
        super("Protocol error: " + problem, null, false, false);
    }
}
