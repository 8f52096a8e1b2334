package io.baton.replication;

/** A command cannot be carried out. The message is the error for the client, beginning with its code. */
public final class RefusedException extends RuntimeException {
    public RefusedException(String error) {
        super(error, null, false, false);
    }
}
