package io.baton.store.value;

/** A key holds another type than the command works on. */
public final class WrongTypeException extends InvalidValueException {
    public WrongTypeException() {
        super("WRONGTYPE Operation against a key holding the wrong kind of value");
    }
}
