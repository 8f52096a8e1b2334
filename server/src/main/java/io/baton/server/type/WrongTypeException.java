package io.baton.server.type;

/** A key holds another type than the command works on. The message is the reply. */
public final class WrongTypeException extends RuntimeException {
    public WrongTypeException() {
        super("WRONGTYPE Operation against a key holding the wrong kind of value", null, false, false);
    }
}
