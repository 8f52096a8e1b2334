package io.baton.platform;

import java.io.InterruptedIOException;

/** A queue from any thread to one that waits for it. The sender bounds how much it holds. */
public interface Mailbox<T> {
    void put(T item);

    /** Waits for the oldest item. The wait is interrupted if the node is being ended. */
    T take() throws InterruptedIOException;
}
