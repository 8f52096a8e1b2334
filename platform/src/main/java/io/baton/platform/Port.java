package io.baton.platform;

/** A socket that listens for connections. */
public interface Port {
    /** For a TCP port. */
    int number();

    /** The links that were accepted on it stay open. */
    void close();
}
