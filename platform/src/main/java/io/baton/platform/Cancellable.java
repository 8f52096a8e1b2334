package io.baton.platform;

/** Something that will call back later, unless it is cancelled first. */
public interface Cancellable {
    Cancellable NOTHING = () -> {};

    /** Harmless when repeated or too late. */
    void cancel();
}
