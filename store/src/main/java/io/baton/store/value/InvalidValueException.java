package io.baton.store.value;

/** A key's value is not what a command needs. The message is the reply. */
public class InvalidValueException extends RuntimeException {
    public InvalidValueException(String reply) {
        super(reply, null, false, false);
    }
}
