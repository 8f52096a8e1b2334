package io.baton.sentinel;

/** A request that cannot be carried out. Its message is the error for the client, beginning with the code. */
public final class Refusal extends RuntimeException {
    Refusal(String error) {
        super(error, null, false, false);
    }
}
