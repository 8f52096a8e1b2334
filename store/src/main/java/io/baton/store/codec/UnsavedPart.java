package io.baton.store.codec;

/** What is left to save of a value. It is saved a piece at a time, so that no value holds the loop for long. */
public interface UnsavedPart {
    /** Writes a little more, and returns whether any is left. */
    boolean writeSome(RdbBuffer out);
}
